# Usage: zsh -f complete.zsh FOLDER LINE
# Types the line and Tab into an interactive zsh with FOLDER on its fpath, and prints the matches.
cat >$HOME/setup.zsh <<'END'
fpath=($1 $fpath)
autoload -U compinit
compinit -u -d $HOME/zcompdump
: >$HOME/matches
compadd() {
  local -a found
  if (( ! ${@[(I)-[OAD]]} )); then
    builtin compadd -O found "$@"
    print -l -- $found >>$HOME/matches
  fi
  builtin compadd "$@"
}
finish() { print FINISHED }
comppostfuncs=(finish)
END
zmodload zsh/zpty
zpty shell zsh -f -i
zpty -w shell "source \$HOME/setup.zsh ${(q)1}"
zpty -w -n shell "$2"$'\t'
zpty -r -m shell seen '*FINISHED*'
zpty -d shell
grep . $HOME/matches
