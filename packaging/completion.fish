# Fish completion for reprise. Commands and options come from its --help; all else completes as a file.
function __reprise_options
    reprise (commandline -opc)[2] --help 2>/dev/null | string match -rg '^  (-\S+)' | string split ,
end

complete -c reprise -f -n __fish_use_subcommand -a "(reprise --help | string replace -rf '^  ([a-z]+) +' '\$1\t')"
complete -c reprise -n 'not __fish_use_subcommand; and string match -q -- "-*" (commandline -ct)' -a '(__reprise_options)'
complete -c reprise -x -l dialect -l to -a "(reprise info --help | string match -rg 'detection: (.*)' | string split ' ')"
