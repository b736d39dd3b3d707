load helpers

@test "install puts each file in its place under DESTDIR, and uninstall takes all away" {
    make -s -C "$ALPSP_BUILD" install DESTDIR="$PWD/root" prefix=/usr >/dev/null
    for tool in "${TOOLS[@]}"; do
        ls root/usr/{bin/"$tool",share/{man/man1/"$tool".1,bash-completion/completions/"$tool"}}
        ls root/usr/share/fish/vendor_completions.d/"$tool".fish
    done
    ls root/usr/share/{man/man{5/alpsp.5,7/alpsp.7},zsh/site-functions/_alpsp,alpsp/tables.tsv}
    root/usr/bin/alpsp-tabulate -B 1e10 | same_as "$DATA/table-5-1e10.txt"
    make -s -C "$ALPSP_BUILD" uninstall DESTDIR="$PWD/root" prefix=/usr >/dev/null
    [ -z "$(find root -type f)" ]
}

@test "the installed tables match a fresh run, in counts and SHA-256" {
    for d in $(tail -n +2 "$TOP/data/tables.tsv" | cut -f 1 | uniq); do
        alpsp-tabulate -d "$d" -B 1e11 >list
        "$TOP/data/digest" "$d" 1e11 list | tail -n +2 >fresh
        awk -v d="$d" '$1 == d && length($2) <= 12' "$TOP/data/tables.tsv" | same_as fresh
        [ "$(tail -1 fresh | cut -f 16)  -" = "$(sha256sum <list)" ]
    done
}

@test "the installed tables match every reference count" {
    awk 'FNR == 1 { next }
        NR == FNR { cells = $3; for (i = 4; i <= 13; i++) cells = cells " " $i; ours[$1, $2] = cells " " $15; next }
        { bound = $2 == "2^64" ? "18446744073709551616" : sprintf("1%0" substr($2, 4) "d", 0)
          cells = $3; for (i = 4; i <= 14; i++) cells = cells " " $i
          if (ours[$1, bound] != cells) { print "differs:", $0; bad = 1 }; rows++ }
        END { exit bad || rows != 71 }' "$TOP/data/tables.tsv" "$DATA/counts.tsv"
}
