# Usage: zsh -f complete.zsh FOLDER LINE
# Types the line and Tab into an interactive zsh with FOLDER on its fpath, and prints the matches.
zmodload zsh/zpty
zpty shell zsh -f -i
zpty -w shell "fpath=(${(q)1} \$fpath); autoload -U compinit; compinit -u -d \$HOME/zcompdump"
zpty -w shell 'compadd() { local -a found; [[ ${@[1,(i)(-|--)]} == *-(O|A|D)\ * ]] || builtin compadd -O found "$@"; print -l $found >>$HOME/matches; builtin compadd "$@" }'
zpty -w shell 'finish() { print "TAB""DONE" }; comppostfuncs=(finish); : >$HOME/matches'
zpty -w -n shell "$2"$'\t'
zpty -r -m shell seen '*TABDONE*'
zpty -d shell
grep . $HOME/matches
