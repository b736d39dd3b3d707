# fish completion for the alpsp tools. It is installed once under each tool's name, and serves that.
set -l tool (string replace -r '.*/(.*)\.fish$' '$1' -- (status filename))

if contains $tool alpsp-check alpsp-complete alpsp-count alpsp-test
    complete -c $tool -l input -x -a 'auto records bfile factors numbers' -d 'Layout of a line'
    complete -c $tool -l column -x -d 'Take the numbers from this column'
    complete -c $tool -l radix -x -a '10 16' -d 'Of bare digits in the input'
else
    complete -c $tool -f
end
if test $tool != alpsp-test
    complete -c $tool -l family -x -a 'lucas carmichael lucas-carmichael' -d 'Which numbers'
    complete -c $tool -s d -l discriminant -x -d 'The discriminant'
end
if not contains $tool alpsp-construct alpsp-test
    complete -c $tool -s B -l bound -x -d 'Only n < B'
    complete -c $tool -s X -l crossover -x -d 'Where large preproducts start'
end
complete -c $tool -s j -l threads -x -d 'Number of threads'
complete -c $tool -l progress -d 'Show percent done and time left'
complete -c $tool -s q -l quiet -d 'Show no progress and no notes'
complete -c $tool -l stats -d 'Report the work done'
complete -c $tool -s h -l help -d 'Show help'
complete -c $tool -l version -d 'Show the version'

if contains $tool alpsp-complete alpsp-count alpsp-large alpsp-tabulate
    complete -c $tool -s k -l factors -x -d 'Only n with that many primes'
end
if contains $tool alpsp-large alpsp-tabulate
    complete -c $tool -l least-prime -x -d 'Range of the least prime'
    complete -c $tool -l largest-prime -x -d 'Range of the largest prime'
    complete -c $tool -l prime-residue -x -d 'Classes of all the primes'
    complete -c $tool -l residue -x -d 'Classes of n'
    complete -c $tool -l count -d 'Print only how many there are'
end
if contains $tool alpsp-check alpsp-complete alpsp-construct alpsp-large
    complete -c $tool -l format -x -a 'records numbers list hex' -d 'Form of a record'
end
if contains $tool alpsp-tabulate alpsp-test
    complete -c $tool -l format -x -a 'records numbers list hex bfile' -d 'Form of a record'
end
if contains $tool alpsp-check alpsp-test
    complete -c $tool -l invert -d 'Print the composites that fail instead'
end
if contains $tool alpsp-preproducts alpsp-large alpsp-tabulate
    complete -c $tool -l shard -x -a auto -d 'Do part I/N'
end
if contains $tool alpsp-preproducts alpsp-tabulate
    complete -c $tool -l from -x -d 'Start at this number'
end
if contains $tool alpsp-count alpsp-tabulate
    complete -c $tool -l family -x -a any -d 'Any composites'
end
if contains $tool alpsp-construct alpsp-tabulate alpsp-test
    complete -c $tool -l test -x -a '(__fish_complete_list , "string split \" \" \"lucas strong-lucas lucas-v extra-strong-lucas fibonacci frobenius fermat strong bpsw euler euler-jacobi almost-extra-strong-lucas\"")' -d 'The tests to fool'
    complete -c $tool -l base -x -d 'Bases of fermat, strong and the Euler tests'
    complete -c $tool -l parameters -x -d 'The Lucas sequence'
end

switch $tool
    case alpsp-preproducts
        complete -c $tool -l primes-only -d 'Only prime P'
    case alpsp-complete
        complete -c $tool -l method -x -a 'hybrid cd ddelta' -d 'The inner loop'
    case alpsp-large
        complete -c $tool -l method -x -a 'descending ascending' -d 'The search'
    case alpsp-tabulate
        complete -c $tool -l multiple-of -x -d 'Only n that this divides'
        complete -c $tool -l first -x -d 'Only the least so many'
        complete -c $tool -l state -x -a '(__fish_complete_directories)' -d 'Save and resume here'
        complete -c $tool -l merge -x -a '(__fish_complete_directories)' -d 'Print finished shards'
        complete -c $tool -l estimate -d 'Predict CPU time and output size'
    case alpsp-count
        complete -c $tool -l format -x -a 'table tsv csv json latex gnuplot' -d 'Form of the table'
        complete -c $tool -l by -x -a 'k symbols least-prime divisor residue' -d 'What to count by'
        complete -c $tool -l powers-of -x -a '10 2' -d 'The rows'
        complete -c $tool -l verify -d 'Compare with the installed table'
    case alpsp-test
        complete -c $tool -l explain -d 'Show all the tests that each composite fools'
        complete -c $tool -l witness -d 'The same, and the least prime base that exposes it'
    case alpsp-construct
        complete -c $tool -l bits -x -d 'The size of each n'
        complete -c $tool -l twos -x -d 'Just 2^S divides n - 1, or n + 1'
        complete -c $tool -l selfridge -x -d 'Where the search for a discriminant ends'
        complete -c $tool -l records -x -d 'So many different numbers'
        complete -c $tool -l seed -x -d 'Another seed gives other numbers'
    case alpsp-check
        complete -c $tool -l explain -d 'Show each condition, and a witness'
        complete -c $tool -l filter -d 'Be silent about numbers that merely fail'
end
