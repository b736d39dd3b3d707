load helpers

# Just enough of the source tree for ./configure to run here.
copy_configure() {
    cp -r "$TOP"/{configure,build-aux,Makefile.in,alpsp.pc.in} .
    mkdir -p src/tools && touch src/tools/alpsp-tabulate.c
}

@test "install puts each file in its place under DESTDIR, and uninstall takes all away" {
    make -s -C "$ALPSP_BUILD" install DESTDIR="$PWD/root" prefix=/usr >/dev/null
    for tool in "${TOOLS[@]}"; do
        ls root/usr/{bin/"$tool",share/{man/man1/"$tool".1,bash-completion/completions/"$tool"}}
        ls root/usr/share/fish/vendor_completions.d/"$tool".fish
    done
    ls root/usr/share/{man/man{5/alpsp.5,7/alpsp.7},zsh/{site-functions,vendor-completions}/_alpsp,alpsp/{tables.tsv,columns.tsv,least.tsv,largest-prime.tsv,test-counts.tsv,lucas-pseudoprimes.txt,hard-primes.txt}}
    root/usr/bin/alpsp-tabulate -B 1e10 | same_as "$DATA/table-5-1e10.txt"
    make -s -C "$ALPSP_BUILD" uninstall DESTDIR="$PWD/root" prefix=/usr >/dev/null
    [ -z "$(find root ! -type d)" ]
}

@test "the citation and the Debian packages have the version of the tools" {
    version=$(alpsp-check --version | sed -n '1s/.* //p')
    grep -Fx "version: $version" "$TOP/CITATION.cff"
    [[ $(head -1 "$TOP/debian/changelog") == "alpsp ($version) "* ]]
}

@test "every link of an installed page leads to an installed file" {
    make -s -C "$ALPSP_BUILD" install-data DESTDIR="$PWD/root" prefix=/usr >/dev/null
    grep -roE '\]\([^):#]+' --include='*.md' root >links
    [ -s links ]
    while IFS=: read -r page link; do ls "${page%/*}/${link#??}"; done <links
}

@test "the Python package goes where Python looks: under its own prefix, and under ~/.local" {
    needs python3
    python=$(python3 -c 'import sys; print(sys.executable)')
    copy_configure
    export HOME=$PWD
    "$python" -c 'import site; print(*site.getsitepackages(), site.getusersitepackages(), sep="\n")' >searched
    for prefix in "$(sed -n '1s|/lib.*/python.*||p' searched)" "$HOME/.local"; do
        ./configure -q -C --disable-dependency-tracking --prefix="$prefix" PYTHON="$python"
        grep -Fx "$prefix/$(sed -n 's|^pythondir = [^/]*/||p' Makefile)" searched
    done
}

@test "configure and the compiler refuse inexact arithmetic" {
    run ! cc -I"$TOP/src" -funsafe-math-optimizations -fsyntax-only "$TOP/src/search/kernels/dispatch.c"
    [[ $output == *"exact IEEE"* ]]
    copy_configure
    refuses 1 "out of CFLAGS" ./configure -q CFLAGS='-O2 -funsafe-math-optimizations'
}
