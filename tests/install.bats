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
