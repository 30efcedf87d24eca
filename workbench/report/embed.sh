#!/bin/sh
# Prints the page's sources as C arrays: embed.sh FOLDER FILE...
# It runs no compiled program, so it works when cross-compiling.
set -eu
cd "$1"
shift

# A page opened from disk cannot import, so the modules become one, and share one scope.
join_modules() {
    sed -e '/^import .*;$/d' -e '/^import /,/;$/d' -e 's/^export //' "$1"
}

# array NAME SUFFIX FILTER FILE...: the files with that suffix, in order, and a closing NUL.
array() {
    name=$1 suffix=$2 filter=$3
    shift 3
    echo "static const unsigned char ${name}[] = {"
    for file; do
        case $file in *"$suffix") "$filter" "$file" ;; esac
    done | od -An -v -tu1 | sed 's/[0-9][0-9]*/&,/g'
    echo "0};"
}

array page_html .html cat "$@"
array page_css .css cat "$@"
array page_js .js join_modules "$@"
