# The examples run, and the help, the pages and the completions agree.
# shellcheck disable=SC2016
load helpers

help_options() {
    "$1" --help | grep -oE '^ +(-., )?--[a-z-]+' | grep -oE -- "$2" | sort
}

# "option choice choice ..." for each option of the tool that has choices.
help_choices() {
    "$1" --help | sed -n 's/.*\(--[a-z-]*\)=\([a-z0-9]*|[a-z0-9|-]*\).*/\1|\2/p' | tr '|' ' '
}

# The completions of a command line in a real shell, from the installed layout.
install_completions() {
    make -s -C "$ALPSP_BUILD" install-data DESTDIR="$PWD/root" datadir=/share >/dev/null
    export HOME=$PWD XDG_DATA_DIRS=$PWD/root/share
}

in_bash() {
    bash -c 'source /usr/share/bash-completion/bash_completion
        read -ra COMP_WORDS <<<"${1//=/ = }"; COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
        __load_completion "${COMP_WORDS[0]}"
        [[ $(complete -p "${COMP_WORDS[0]}") == *"-F _alpsp"* ]] && _alpsp "${COMP_WORDS[0]}"
        printf "%s\n" "${COMPREPLY[@]}"' - "$1"
}

in_fish() {
    fish -c 'complete -C $argv[1]' "$1" | cut -f 1 | sed 's/.*=//'
}

in_zsh() {
    zsh -f "$TOP/tests/complete.zsh" "$PWD/root/share/zsh/site-functions" "$1"
}

check_shell() {
    install_completions
    for tool in "${TOOLS[@]}"; do
        help_options "$tool" '--[a-z-]+' >expected
        "in_$1" "$tool --" | sort -u | same_as expected
        while read -r option choices; do
            tr ' ' '\n' <<<"$choices" | sort >expected
            "in_$1" "$tool $option=" | sort -u | same_as expected
        done < <(help_choices "$tool")
    done
    [ "$("in_$1" "alpsp-test --test=strong,fi" | sed 's/.*,//' | sort -u)" = fibonacci ]
}

@test "the examples of every man page print what they say" {
    for page in "$TOP"/man/*; do
        echo "$page"
        [[ $page == *.3 ]] && continue # tests/library.bats runs the library's examples
        sed -n '/^\.EX/,/^\.EE/{s/^\.EX/START/; /^\.EE/d; s/\\-/-/g; s/\\(ha/^/g; s/\\(aq/'\''/g; p}' "$page" |
            run_examples
    done
}

@test "so do those of the README and the other pages" {
    for page in "$TOP"/README.md "$TOP"/doc/*.md; do
        [[ $page == */worked-examples.md ]] || code_blocks "$page" # tests/library.bats runs that one
    done | run_examples
}

@test "each question of the overview has an answer" {
    sed -n '/^\.SH WHICH OPTIONS/,/^\.fi/{s/\\-/-/g; s/.*?  *//p}' "$TOP/man/alpsp.7" >questions
    [ "$(wc -l <questions)" -ge 10 ]
    while read -ra options; do
        alpsp-tabulate "${options[@]}" >answer
        [ -s answer ]
    done <questions
}

@test "man alpsp opens the overview, and apropos finds every page by the word Carmichael" {
    needs man mandb apropos
    make -s -C "$ALPSP_BUILD" install-data DESTDIR="$PWD/root" mandir=/man >/dev/null
    export MANPATH=$PWD/root/man
    man alpsp | grep 'WHICH TOOL'
    man 3 alpsp | grep alpsp_tabulate
    grep -o 'alpsp_[a-z]*(' "$TOP/src/api/alpsp.h" | tr -d '(' >functions
    [ "$(xargs -n 1 man -w <functions | uniq -c | xargs)" = "$(wc -l <functions) $MANPATH/man3/alpsp.3" ]
    mandb -q "$MANPATH"
    apropos carmichael >found
    for page in "${TOOLS[@]/%/ (1)}" 'alpsp ('{3,5,7}')'; do grep -F "$page" found; done
}

@test "each tool's page has the usual sections, and the options of its help" {
    for tool in "${TOOLS[@]}"; do
        for section in NAME SYNOPSIS DESCRIPTION OPTIONS 'EXIT STATUS' EXAMPLES 'SEE ALSO'; do
            grep -x ".SH $section" "$TOP/man/$tool.1"
        done
        sed -n '/^\.SH OPTIONS/,/^\.SH E/{/^\.TP/{n; s/\\f[BIR]//g; s/\\-/-/g; p}}' "$TOP/man/$tool.1" >listed
        help_options "$tool" '-[a-zA-Z-]+' >expected
        cut -d = -f 1 listed | grep -oE -- '-[a-zA-Z-]+' | sort | same_as expected
        help_choices "$tool" | diff - <(sed -n 's/[=|]/ /gp' listed)
    done
}

@test "bash completes every option and choice" {
    needs /usr/share/bash-completion/bash_completion
    check_shell bash
}

@test "zsh completes every option and choice" {
    needs zsh
    check_shell zsh
}

@test "fish completes every option and choice" {
    needs fish
    check_shell fish
}

@test "bash completes files after a redirection, and as operands" {
    for line in 'alpsp-tabulate > ta' 'alpsp-large < ta' 'alpsp-check ta'; do
        bash -c 'source "$1"; compopt() { echo "$@"; }; read -ra COMP_WORDS <<<"$2"
            COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _alpsp "${COMP_WORDS[0]}"' - \
            "$TOP/completions/alpsp.bash" "$line" | grep -x -- '-o default'
    done
}
