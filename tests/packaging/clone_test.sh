#!/usr/bin/env bash
# A clone of the last commit, from a git URL, leads to a report with the README's one command.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
git clone --quiet "file://$checkout" "$work/spate"
cd "$work/spate"
grep --quiet '^tools/demo ' README.md
CCACHE_BASEDIR=$PWD env -u DISPLAY -u WAYLAND_DISPLAY tools/demo
[[ -s data/valley-results/report.html && -z $(git status --porcelain) ]]
