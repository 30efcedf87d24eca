#!/usr/bin/env bash
# Regenerates the figures of the docs.
set -euo pipefail
source=$(realpath "$(dirname "$0")/../..")
CELLWEAVE_BUILD=$(realpath -m "${CELLWEAVE_BUILD:-$source/build}")
export CELLWEAVE_BUILD PYTHONDONTWRITEBYTECODE=1
cd "$source"

usage() {
    cat <<'END'
usage: examples/studies/figures.sh [--tables [PATTERN] | --list]

  (none)      run the studies into build/studies, and redraw the pictures in docs/figures
  --tables    the same, and then print every table that needs no outside data. That is slow, and
              needs `./build.sh benchmarks`
  --tables PATTERN
              print only the tables whose commands match a regular expression, and draw nothing
  --list      print the commands of the tables
END
}

pictures() {
    local studies=$CELLWEAVE_BUILD/studies pair study curves
    examples/studies/studies.sh "$studies"
    mkdir -p docs/figures
    "$CELLWEAVE_BUILD/cellweave" solve cells examples/town.yaml --svg docs/figures/plan.svg >/dev/null
    for pair in size:nodes.count loss:network.loss delay:network.delay_ms \
        degree:spectrum.interference_threshold_w; do
        study=${pair%:*} curves=$studies/${pair%:*}/svg
        cp "$curves/convergence_s-by-${pair#*:}.svg" "docs/figures/$study-convergence.svg"
        cp "$curves/messages_per_agent-by-${pair#*:}.svg" "docs/figures/$study-messages.svg"
    done
}

# An experiment's --help names its tables.
experiments() {
    local script name
    for script in examples/experiments/*.py; do
        for name in $(python3 "$script" --help | sed -n 's/^  {\([^}]*\)}.*/\1/p' | tr , ' '); do
            case "${script##*/} $name" in
            "cells.py margin") echo "$script $name --layouts 10" ;;
            "cover_role.py replacement") echo "$script $name --layouts 3" ;;
            *) echo "$script $name" ;;
            esac
        done
    done
}

list_tables() {
    experiments
    grep -v '^#' examples/studies/benchmarks.txt
}

run_table() {
    case $1 in
    build/*) "$CELLWEAVE_BUILD/${1#build/}" "${@:2}" ;;
    *.py) python3 "$@" ;;
    *) "$@" ;;
    esac
}

# One that fails does not stop the rest.
tables() {
    local commands command words failed=()
    mapfile -t commands < <(list_tables | grep -E -e "$1")
    if ((${#commands[@]} == 0)); then
        echo "figures.sh: no table matches '$1'; --list names them" >&2
        return 2
    fi
    for command in "${commands[@]}"; do
        printf '\n## %s\n\n' "$command"
        read -ra words <<<"$command"
        run_table "${words[@]}" || failed+=("$command")
    done
    ((${#failed[@]} == 0)) || { printf 'figures.sh: failed: %s\n' "${failed[@]}" >&2 && return 1; }
}

case $#:${1:-} in
0:) pictures ;;
1:--tables)
    pictures
    tables .
    ;;
2:--tables) tables "$2" ;;
1:--list) list_tables ;;
1:--help | 1:-h) usage ;;
*)
    usage >&2
    exit 2
    ;;
esac
