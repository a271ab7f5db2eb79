# shellcheck shell=bash
# Completion for bash. The commands, flags and cases come from the program's own help, so they cannot go stale.
_spate() {
  local program=${COMP_WORDS[0]} command=${COMP_WORDS[1]} word=${COMP_WORDS[COMP_CWORD]} choices=""
  if [[ ${COMP_WORDS[COMP_CWORD - 1]} == --backend ]]; then
    choices="auto cpu cuda"
  elif ((COMP_CWORD == 1)); then
    choices="--help --version $("$program" --help | sed -n '/^Subcommands:/I,$s/^  \([a-z]\+\) .*/\1/p')"
  elif [[ $word == -* ]]; then
    choices=$("$program" "$command" --help | grep --only-matching --extended-regexp -- '^ +(-., ?)?--[a-z-]+' | sed 's/.*--/--/')
  elif [[ $command == verify ]]; then
    choices=$("$program" verify --list | cut -d ' ' -f 1)
  fi
  mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}
complete -o default -F _spate spate
