#!/bin/sh
# Prints a manual page, made from the programs in the working directory or from docs/:
#
#   manual.sh PAGE VERSION DOCDIR
set -eu
here=$(dirname "$0")
page=$1 version=$2 docdir=$3
name=${page%.*}

# convert SCRIPT SUMMARY
convert() {
    awk -v name="$name" -v section="${page##*.}" -v version="$version" -v summary="$2" \
        -f "$here/roff.awk" -f "$here/$1"
}

workbench_help() {
    ./cellweave --help
    ./cellweave --help | sed -n 's/^  \([a-z][^ ]*\).*/\1/p' | while read -r command; do
        ./cellweave "$command" --help
    done
}

configuration() {
    cat "$here/../docs/reference/configuration.md"
    sed -n "/^## The daemon's file/,\$p" "$here/../docs/reference/keys.md"
}

case $name in
cellweave) text=$(workbench_help) summary='emulate and plan networks that share spectrum' ;;
cellweaved) text=$(./cellweaved --help) summary='the spectrum\\-sharing agent of one node' ;;
cellweavectl) text=$(./cellweavectl --help) summary='ask and feed a running cellweaved' ;;
cellweaved.yaml) text=$(configuration) summary='configuration of cellweaved' ;;
esac
[ "$name" = cellweaved.yaml ] && script=markdown.awk || script=help.awk
printf '%s\n' "$text" | convert "$script" "$summary"

case $name in cellweaved*)
    cat <<'END'
.SH FILES
.TP
.I /etc/cellweave/cellweaved.yaml
The configuration that \fBcellweaved.service\fR uses.
\fBcellweave export\fR writes it, and the key beside it.
.TP
.I /var/lib/cellweave
The service's state.
.TP
.I /run/cellweave/control.sock
The socket for \fBcellweavectl\fR.
END
    ;;
esac
case $name in cellweaved | cellweavectl)
    printf '.SH EXIT STATUS\n0 done, 2 bad input or usage, 3 the machine failed.\n'
    ;;
esac
echo '.SH SEE ALSO'
for other in cellweave.1 cellweavectl.1 cellweaved.yaml.5 cellweaved.8; do
    [ "$other" = "$page" ] || echo ".BR ${other%.*} (${other##*.}),"
done
printf 'and the pages in\n.IR "%s/docs" .\n' "$docdir"
