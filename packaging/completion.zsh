#compdef reprise
# Zsh completion for reprise. Commands and options come from its --help; all else completes as a file.
local -a choices
if (( CURRENT == 2 )); then
  choices=(${(f)"$($words[1] --help | sed -nE 's/^  ([a-z]+) +/\1:/p')"})
  _describe command choices
elif [[ $PREFIX == -* ]]; then
  compadd -- $($words[1] $words[2] --help 2>/dev/null | grep -oE '^  -[^ ]+' | tr , ' ')
elif [[ $words[CURRENT-1] == (--dialect|--to) ]]; then
  compadd -- $($words[1] info --help | sed -n 's/.*Overrides detection://p')
else
  _files
fi
