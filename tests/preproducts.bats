load helpers

@test "admissible preproducts agree with the definition, across segments" {
    needs gp
    for d in 5 1 -3 -420; do
        oracle "preproducts($d, 2, 70000, 0)" >truth
        alpsp-preproducts -d $d -X 70000 | same_as truth
    done
}

@test "with a bound: first 1, then the bounds admissible" {
    needs gp
    { echo 1 && oracle "preproducts(5, 2, 40000, 10^11)"; } >truth
    alpsp-preproducts -B 1e11 -X 40000 | same_as truth
    awk '$1 < 4642' truth >expected
    alpsp-preproducts -B 1e11 | same_as expected
}

@test "P p^2 < B is strict" {
    alpsp-preproducts -X 100 -B '77*11^2+1' | grep -x 77
    run -1 grep -x 77 <(alpsp-preproducts -X 100 -B '77*11^2')
}

@test "--from reaches far, on both sides of where the sieve stops factoring" {
    needs gp
    for from in 1000003 '2^36-500' '262147^2-500' '10^18-1000'; do
        oracle "preproducts(5, $from, $from + 1000, 0)" >truth
        alpsp-preproducts --from "$from" -X "$from+1000" | same_as truth
    done
}

@test "--primes-only leaves out 1 and the primes of d" {
    [ "$(alpsp-preproducts -B 1e4 --primes-only | paste -s -d ' ')" = "3 7 11 13 17 19" ]
}

@test "X = 1 has no small preproduct" {
    run -0 alpsp-preproducts -B 1e6 -X 1
    [ -z "$output" ]
}

@test "memory does not grow with X" {
    needs_memory_cap
    run -0 bash -c 'ulimit -v 100000; alpsp-preproducts -j1 -X 1e17 | head -2'
    [ "${lines[*]}" = "3 7" ]
}
