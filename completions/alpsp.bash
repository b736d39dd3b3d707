# bash completion for the alpsp tools. It is installed once under each tool's name.
_alpsp() {
    local tool=${1##*/} word=${COMP_WORDS[COMP_CWORD]} option=${COMP_WORDS[COMP_CWORD - 1]} words
    local earlier=
    # bash cuts --format=csv into three words.
    if [[ $word == = ]]; then
        word=
    elif [[ $option == = ]]; then
        option=${COMP_WORDS[COMP_CWORD - 2]}
    fi
    COMPREPLY=()
    if [[ $option == *[\<\>] ]]; then
        compopt -o default
        return
    fi
    case $tool:$option in
    alpsp-complete:--method) words='hybrid cd ddelta' ;;
    alpsp-large:--method) words='descending ascending' ;;
    alpsp-tabulate:--format | alpsp-test:--format) words='records numbers list hex bfile' ;;
    alpsp-count:--format) words='table tsv csv json latex gnuplot' ;;
    *:--format) words='records numbers list hex' ;;
    *:--by) words='k symbols least-prime divisor residue' ;;
    *:--powers-of) words='10 2' ;;
    alpsp-count:--family | alpsp-tabulate:--family) words='lucas carmichael lucas-carmichael any' ;;
    *:--family) words='lucas carmichael lucas-carmichael' ;;
    *:--test)
        words='lucas strong-lucas lucas-v extra-strong-lucas fibonacci frobenius fermat strong bpsw'
        words+=' euler euler-jacobi almost-extra-strong-lucas'
        earlier=${word%"${word##*,}"}
        ;;
    *:--input) words='auto records bfile factors numbers' ;;
    *:--radix) words='10 16' ;;
    *:--shard) words=auto ;;
    *:--state | *:--merge)
        compopt -o dirnames
        return
        ;;
    *:-[dBXkj] | *:--discriminant | *:--bound | *:--crossover | *:--factors | *:--threads | \
        *:--from | *:--multiple-of | *:--base | *:--column | *:--largest-prime | *:--least-prime | \
        *:--prime-residue | *:--residue | *:--first | *:--parameters | *:--bits | *:--records | \
        *:--seed | *:--twos | *:--selfridge)
        return
        ;;
    *)
        if [[ $tool =~ ^alpsp-(check|complete|count|test)$ && $word != -* ]]; then
            compopt -o default
            return
        fi
        words='--threads --progress --quiet --stats --help --version'
        [[ $tool == alpsp-test ]] || words+=' --family --discriminant'
        [[ $tool == alpsp-test || $tool == alpsp-construct ]] || words+=' --bound --crossover'
        [[ ! $tool =~ ^alpsp-(construct|tabulate|test)$ ]] || words+=' --test --base --parameters'
        case $tool in
        alpsp-preproducts) words+=' --from --primes-only --shard' ;;
        alpsp-complete) words+=' --factors --method' ;;
        alpsp-large) words+=' --method' ;;
        alpsp-tabulate) words+=' --first --from --multiple-of --state --merge --estimate' ;;
        alpsp-count) words+=' --factors --by --powers-of --verify' ;;
        alpsp-test) words+=' --explain --witness --invert' ;;
        alpsp-check) words+=' --explain --filter --invert' ;;
        esac
        case $tool in
        alpsp-large | alpsp-tabulate)
            words+=' --factors --least-prime --largest-prime --prime-residue --residue'
            words+=' --format --count --shard'
            ;;
        alpsp-construct) words+=' --bits --twos --selfridge --records --seed --format' ;;
        alpsp-c* | alpsp-test) words+=' --format --input --column --radix' ;;
        esac
        ;;
    esac
    mapfile -t COMPREPLY < <(compgen -P "$earlier" -W "$words" -- "${word#"$earlier"}")
}

complete -F _alpsp alpsp-{check,complete,construct,count,large,preproducts,tabulate,test}
