#!/usr/bin/env bash
# if_present.sh "PROGRAM..." COMMAND...: runs the command, or exits with CTest's status for a skipped test.
for program in $1; do
  command -v "$program" >/dev/null || { echo "There is no $program." && exit 77; }
done
exec "${@:2}"
