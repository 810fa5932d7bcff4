# Bash completion for reprise. Commands and options come from its --help; all else completes as a file.
_reprise() {
  local program=$1 word=$2 previous=$3 choices
  if [[ $COMP_CWORD == 1 ]]; then
    choices=$("$program" --help | grep -oE '^  [a-z]+')
  elif [[ $word == -* ]]; then
    choices=$("$program" "${COMP_WORDS[1]}" --help 2>/dev/null | grep -oE '^  -[^ ]+' | tr , ' ')
  elif [[ $previous == --dialect || $previous == --to ]]; then
    choices=$("$program" info --help | sed -n 's/.*Overrides detection://p')
  fi
  mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}
complete -o default -F _reprise reprise
