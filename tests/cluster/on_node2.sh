#!/usr/bin/env bash
# on_node2.sh node2 WORD...: what rsh does, for the second host of isolated.sh.
[[ $1 == node2 ]] || exit 255
exec nsenter --uts=/run/node2-name ip netns exec node2 sh -c "${*:2}"
