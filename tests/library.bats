# The library, its bindings and its examples, against an installed copy.
# shellcheck disable=SC2016
load helpers

setup_file() {
    export ROOT=$BATS_FILE_TMPDIR/root
    make -s -C "$ALPSP_BUILD" install DESTDIR="$ROOT" prefix=/opt libdir=/opt/lib includedir=/opt/include \
        docdir=/opt/doc pythondir=/opt/python >/dev/null 2>&1
    sed -i "s|^libdir=.*|libdir=$ROOT/opt/lib|; s|^includedir=.*|includedir=$ROOT/opt/include|" \
        "$ROOT/opt/lib/pkgconfig/alpsp.pc"
    export PKG_CONFIG_PATH=$ROOT/opt/lib/pkgconfig LD_LIBRARY_PATH=$ROOT/opt/lib
}

# compile COMPILER ARGUMENT...: with the flags of the build, as the sanitizers need theirs.
compile() {
    needs pkg-config "$1"
    # shellcheck disable=SC2046
    "$1" $(sed -n 's/^CFLAGS = //p' "$ALPSP_BUILD/Makefile") -Wall -Wextra -pedantic -Werror -pthread "${@:2}" \
        $(pkg-config --cflags --libs ${STATIC:+--static} alpsp) -o program
}

# An interpreter cannot load a library that was built under a sanitizer.
needs_plain_library() {
    if sanitized; then skip "the library is sanitized"; fi
}

@test "the library answers, refuses and shares threads, from C99 and from C++, and prints nothing" {
    compile cc -std=c99 "$TOP/tests/hosts/library.c"
    run -0 ./program
    [ -z "$output" ]
    compile c++ -x c++ "$TOP/tests/hosts/library.c"
    ./program
}

@test "the static library links by itself" {
    STATIC=yes compile cc "$TOP/tests/hosts/library.c" "$ROOT/opt/lib/libalpsp.a" -Wl,--as-needed
    LD_LIBRARY_PATH='' ./program
}

@test "both libraries export the functions of the header and no others, and keep no variables" {
    grep -o 'alpsp_[a-z]*(' "$ROOT/opt/include/alpsp.h" | tr -d '(' | sort >expected
    nm -D --defined-only "$ROOT/opt/lib/libalpsp.so.0" | awk '{ print $3 }' | sort | same_as expected
    nm -g --defined-only "$ROOT/opt/lib/libalpsp.a" | awk 'NF == 3 { print $3 }' | sort | same_as expected
    while read -r name; do grep -q "$name" "$TOP/man/alpsp.3"; done <expected
    needs_plain_library
    size -A "$ROOT/opt/lib/libalpsp.a" | awk '$1 == ".data" || $1 == ".bss" { bytes += $2 } END { exit bytes }'
}

@test "the example in C finds the next Carmichael number" {
    compile cc "$ROOT/opt/doc/examples/window.c"
    alpsp-tabulate -d 1 -B 2e12 | awk '$1 >= 1e12 && !seen++' >expected
    ./program 1e12 | same_as expected
    refuses 1 "is not a number" ./program soon
}

# guest HABIT...: runs tests/hosts/guest.c.
guest() {
    compile cc -std=gnu11 -D_GNU_SOURCE -Wno-pedantic "$TOP/tests/hosts/guest.c" -lm -ldl
    timeout 300 ./program "$@"
}

# Neither binding may lean on the loader's path.
in_python() {
    needs python3
    needs_plain_library
    LD_LIBRARY_PATH='' PKG_CONFIG_PATH='' PYTHONDONTWRITEBYTECODE=1 PYTHONPATH=$ROOT/opt/python \
        timeout 300 python3 "$@"
}

in_gp() {
    needs gp
    timeout 300 gp -q -f "$ROOT/opt/share/alpsp/alpsp.gp" <<<"$1" 2>&1
}

@test "a host may fork after a call" {
    guest forks
}

@test "a host keeps its rounding, its traps and its flags, in callbacks too" {
    guest rounds
}

@test "a host may unload the library" {
    cp "$ROOT/opt/lib/libalpsp.so.0" copy.so
    guest unloads "$PWD/copy.so"
}

@test "a call takes at most 64 kB of its caller's stack" {
    needs_plain_library
    guest has-small-stack
}

@test "a watcher stops any call, which then says so and leaves no thread" {
    guest stops 4
}

@test "a host that jumps out of a call from a signal handler lives on" {
    needs_plain_library
    guest jumps
}

@test "the library has no way to print, exit or abort, and no OpenMP" {
    needs_plain_library
    nm -D -u "$ROOT/opt/lib/libalpsp.so.0" >imports
    grep pthread_create imports
    run -1 grep -E ' (_?exit|abort|__assert_fail|f?printf|f?puts|perror|GOMP_.*)(@|$)' imports
}

@test "where no thread can start, the caller's does the work" {
    needs strace
    needs_plain_library
    strace -o log -e trace=clone,clone3 -e inject=clone,clone3:error=EAGAIN alpsp-tabulate -B 1e10 -j 2 |
        same_as "$DATA/table-5-1e10.txt"
    grep INJECTED log
}

@test "the room on the stack is known, with musl too" {
    needs musl-gcc
    for compiler in cc musl-gcc; do
        $compiler -D_GNU_SOURCE -pthread -I"$TOP/src" "$TOP/tests/hosts/stack.c" "$TOP/src/run/stack.c" -o room
        (ulimit -s 4096 && ./room)
    done
}

@test "the Python package answers, refuses, forks and is interrupted" {
    in_python "$TOP/tests/hosts/package.py"
}

@test "Python iterates a large table in little memory" {
    in_python -c '
import alpsp, resource
assert sum(1 for _ in alpsp.tabulate(10**18, factors=2)) == alpsp.count(10**18, factors=2)[2] > 500000
assert resource.getrusage(resource.RUSAGE_SELF).ru_maxrss < 60000'
}

@test "pip installs the package without a network, and it finds the library beside the tools" {
    needs python3
    needs_plain_library
    python3 -m pip install -q --no-index --target site "$TOP"
    [ -f site/alpsp/py.typed ]
    run -0 env -u LD_LIBRARY_PATH -u PKG_CONFIG_PATH PATH="$ROOT/opt/bin:$PATH" PYTHONPATH=site python3 -c \
        'import alpsp; print(alpsp.check(323), alpsp.__file__)'
    [[ $output == "(17, 19) "*site/alpsp* ]]
}

@test "a check reads no file, as finding the default threads would" {
    needs strace
    needs_plain_library
    PYTHONDONTWRITEBYTECODE=1 PYTHONPATH=$ROOT/opt/python strace -f -o calls -e trace=openat python3 -c \
        'import alpsp; assert alpsp.check(323) and alpsp.fools(2047, "strong")'
    grep libalpsp calls
    run -1 grep cgroup calls
}

@test "the GP file is read in silence, and has the six functions" {
    [ -z "$(in_gp '')" ]
    [ "$(in_gp 'print(alpsp_tabulate(2000, ["family", "carmichael", "from", 1106]))')" = "[[1729, [7, 13, 19]]]" ]
    [ "$(in_gp 'print(alpsp_tabulate(10^6, [["factors", [4, oo]], ["largest-prime", 4]]))')" = "[]" ]
    [ "$(in_gp 'print(alpsp_count(10^6), #alpsp_complete(46189))')" = "[0, 9, 22, 3]8" ]
    [ "$(in_gp 'print([alpsp_check(561, ["discriminant", 1]), alpsp_check(561)])')" = "[[3, 11, 17], 0]" ]
    [ "$(in_gp 'print(alpsp_fools(5459, "strong-lucas"), alpsp_fools(2047, "strong", ["base", [2, 3]]))')" = 10 ]
    [ "$(in_gp 'print(alpsp_tabulate(oo, ["first", 1, "least-prime", [100, oo], "prime-residue", Mod(3, 4)]))')" = \
        "[$(alpsp-tabulate --first 1 --least-prime 100: --prime-residue 3mod4 --format=list)]" ]
    [ "$(in_gp 'print(alpsp_count(10^6, ["residue", [Mod(1, 4), Mod(3, 4)]]), alpsp_count(oo, ["first", 3]))')" = "[0, 9, 22, 3][0, 1, 2]" ]
    [ "$(in_gp 'print(alpsp_fools(13333, "frobenius", ["parameters", [3, -5]]))')" = 1 ]
    [ "$(in_gp 'print(alpsp_check([323, 9, 323]), alpsp_fools([2047, 2049], "strong"), alpsp_check([]))')" = \
        "[[17, 19], 0, [17, 19]][1, 0][]" ]
    [ "$(in_gp 'print(vecsum(alpsp_count(oo, ["discriminant", 1, "largest-prime", 163])))')" = 57 ]
    [ "$(in_gp 'print(alpsp_count(10^28, ["discriminant", 1, "factors", 16])[16])')" = 51 ]
    [ "$(in_gp 't = ["test", "fermat", "base", 5]; print(alpsp_tabulate(200, t), alpsp_count(200, t))')" = \
        "[[4, [2, 2]], [124, [2, 2, 31]]][0, 1, 1]" ]
    [ "$(in_gp 'print(vecsum(alpsp_fools([1 .. 30000], "strong")))')" = 7 ]
    [ "$(in_gp 'print(alpsp_construct(200, ["test", ["strong", "fibonacci"], "base", [2, 3], "seed", 7]))')" = \
        "[$(alpsp-construct --bits 200 --test=strong,fibonacci --base 2,3 --seed 7 --format=list)]" ]
    [[ $(in_gp 'alpsp_construct(200, ["test", "bpsw"])') == *"no way is known"* ]]
    [[ $(in_gp 'alpsp_count(10^6, ["discriminant", 7])') == *"28 has the same symbols"* ]]
    [[ $(in_gp "alpsp_tabulate(10, [\"family\", \"x'; touch made; '\"])") == *"is not one of"* && ! -e made ]]
}

@test "GP gets the Carmichael numbers to 10^14 on its default stack" {
    needs_plain_library
    run -0 in_gp 'v = alpsp_tabulate(10^14, ["family", "carmichael"]);
        print(#v, " ", v[1], " ", sum(i = 1, #v, vecprod(v[i][2]) == v[i][1]))'
    [ "$output" = "44706 [561, [3, 11, 17]] 44706" ]
}

@test "an alarm or an interrupt leaves GP sound, and no search running" {
    printf -v bound '1%022d' "$BASHPID" # no other run of this test has the same
    run -0 in_gp "B = $bound;"'
        print(type(alarm(1, alpsp_tabulate(B))), " ", type(alarm(1, alpsp_count(B))));
        system("(sleep 1; kill -INT $PPID) &"); alpsp_tabulate(B); print("not reached");
        print(alpsp_check(323))'
    [[ ${lines[0]} == "t_ERROR t_ERROR" && ${lines[-1]} == "[17, 19]" && $output == *"user interrupt"* ]]
    run ! grep -as "[1]${bound#1}" /proc/[0-9]*/cmdline
}

@test "the page of worked examples prints what it says" {
    needs gp python3 gnuplot pdflatex
    needs_plain_library
    code_blocks "$TOP/doc/worked-examples.md" >blocks
    awk '/^START/ { file = ""; getline; if (NF == 2 && $2 ~ /^[a-z]+\.[a-z]+$/) file = $2 } file { print >file }' blocks
    LD_LIBRARY_PATH='' PATH=$ROOT/opt/bin:$PATH PYTHONDONTWRITEBYTECODE=1 PYTHONPATH=$ROOT/opt/python run_examples <blocks
}

@test "the examples in Python and GP run, and so do copies of their first release" {
    needs gp
    needs_plain_library
    for example in "$ROOT/opt/doc/examples/alpsp" "$TOP/tests/hosts/first_example"; do
        if [[ $example == *first* ]]; then run -0 python3 "$example.py"; else run -0 in_python "$example.py"; fi
        [ "${lines[*]}" = "399 [3, 7, 19] 935 [5, 11, 17] 2015 [5, 13, 31] 2915 [5, 11, 53]" ]
        PATH=$ROOT/opt/bin:$PATH run -0 gp -q -f "$example.gp" </dev/null
        [ "$output" = "[88174801, 11, 13, 17, 19, 23, 83]" ]
    done
}
