# The library and its examples, against an installed copy.
load helpers

setup_file() {
    export ROOT=$BATS_FILE_TMPDIR/root
    make -s -C "$ALPSP_BUILD" install DESTDIR="$ROOT" prefix=/opt libdir=/opt/lib includedir=/opt/include \
        docdir=/opt/doc >/dev/null 2>&1
    sed -i "s|^libdir=.*|libdir=$ROOT/opt/lib|; s|^includedir=.*|includedir=$ROOT/opt/include|" \
        "$ROOT/opt/lib/pkgconfig/alpsp.pc"
    export PKG_CONFIG_PATH=$ROOT/opt/lib/pkgconfig LD_LIBRARY_PATH=$ROOT/opt/lib
}

# compile COMPILER ARGUMENT...: with the flags of the build, as the sanitizers need theirs.
compile() {
    needs pkg-config "$1"
    # shellcheck disable=SC2046
    "$@" $(sed -n 's/^CFLAGS = //p' "$ALPSP_BUILD/Makefile") -Wall -Wextra -pedantic -Werror -pthread \
        $(pkg-config --cflags --libs ${STATIC:+--static} alpsp) -o program
}

# An interpreter cannot load a library that was built under a sanitizer.
needs_plain_library() {
    if grep -q '^CFLAGS.*sanitize' "$ALPSP_BUILD/Makefile"; then skip "the library is sanitized"; fi
}

@test "the library answers, refuses and shares threads, from C99 and from C++, and prints nothing" {
    compile cc -std=c99 "$TOP/tests/library.c"
    run -0 ./program
    [ -z "$output" ]
    compile c++ -x c++ "$TOP/tests/library.c"
    ./program
}

@test "the static library links by itself" {
    STATIC=yes compile cc "$TOP/tests/library.c" "$ROOT/opt/lib/libalpsp.a" -Wl,--as-needed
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

@test "the example in Python lists Lucas-Carmichael numbers" {
    needs python3
    needs_plain_library
    run -0 python3 "$ROOT/opt/doc/examples/alpsp.py"
    [ "${lines[*]}" = "399 [3, 7, 19] 935 [5, 11, 17] 2015 [5, 13, 31] 2915 [5, 11, 53]" ]
}

@test "the example in PARI/GP finds the least multiple of 46189" {
    needs gp
    needs_plain_library
    run -0 gp -q -f "$ROOT/opt/doc/examples/alpsp.gp" </dev/null
    [ "$output" = "[88174801, 11, 13, 17, 19, 23, 83]" ]
}
