#!/usr/bin/env bash
# Convergence and overhead of each cell algorithm against size, loss, delay and degree.
# docs/guide/study.md discusses the results.
#
# usage: studies.sh FOLDER [OPTION of cellweave sweep]...
set -euo pipefail
examples=$(realpath "$(dirname "$0")/..")
cellweave=${CELLWEAVE_BUILD:-$examples/../build}/cellweave
if [[ ${1:--} == -* ]]; then
    echo "usage: studies.sh FOLDER [OPTION of cellweave sweep]..." >&2
    exit 2
fi
folder=$1
options=("${@:2}")

# study NAME OPTION...
study() {
    printf '\n## %s\n\n' "$1"
    "$cellweave" sweep "$examples/dense.yaml" --seeds 1..10 "${@:2}" \
        --vary agent.cell_algorithm=cooperative,greedy,greedy-global \
        --label agent.cell_algorithm=Algorithm \
        --out "$folder/$1" --svg "$folder/$1/svg" "${options[@]}"
}

study size --vary nodes.count=16,36,64,144,256 --label nodes.count=Stations
study loss --vary network.loss=0,0.1,0.2,0.3,0.4 --label "network.loss=Share of messages lost"
study delay --vary network.delay_ms=1,5,20,50,100 --label "network.delay_ms=Delay of a link (ms)"
# The layouts stay as they are. A stricter threshold makes more stations rivals, and so neighbours.
study degree --set nodes.count=64 \
    --vary spectrum.interference_threshold_w=1e-10,1e-11,3e-12,1e-12,3e-13 \
    --axis spectrum.interference_threshold_w=degree
