#!/usr/bin/env bash
# Fuzzes one target after another: run.sh BUILD_DIR [SECONDS [TARGET...]]. `./build.sh fuzz` runs it.
set -euo pipefail
cd "$(dirname "$0")/../.."
fuzzer=$1/tests/fuzz/fuzzer
work=$1/fuzz
seconds=${2:-60}
targets=("${@:3}")
unset FUZZ_TARGET
mapfile -t known < <("$fuzzer")
((${#targets[@]})) || targets=("${known[@]}")

refuse() {
    echo "usage: ./build.sh fuzz [SECONDS [TARGET...]]; the targets are: ${known[*]}" >&2
    exit 2
}

# fuzz TARGET: what libFuzzer learns stays in the build folder, so the next run goes on from there.
fuzz() {
    local folder=$work/$1 kept=tests/fuzz/corpus/$1 options=(-max_len=512) finding
    export FUZZ_TARGET=$1
    mkdir -p "$folder/corpus"
    [[ $1 == agent || $1 == wire ]] || options=(-max_len=4096 -dict=tests/fuzz/files.dict)
    [[ $1 != scenario ]] || cp examples/*.yaml "$folder/corpus"
    [[ ! -d $kept ]] || cp "$kept"/* "$folder/corpus"
    if FUZZ_SEEDS=$folder/corpus "$fuzzer" "${options[@]}" -max_total_time="$seconds" -timeout=20 \
        -close_fd_mask=2 -artifact_prefix="$folder/" "$folder/corpus" >"$folder/log" 2>&1; then
        awk -v name="$1" '$2 == "DONE" { print name ": " substr($1, 2) " inputs, " $4 " edges" }' \
            "$folder/log"
        return
    fi
    finding=$(sed -n 's/.*Test unit written to //p' "$folder/log")
    [[ -z $finding ]] || "$fuzzer" -timeout=20 "$finding" 2>&1 | grep -av '^INFO' | head -n 20
    echo "$1: FAILED; see $folder/log. Once it is fixed, copy ${finding:-the input} into $kept/"
    return 1
}

[[ $seconds =~ ^[1-9][0-9]*$ ]] || refuse
for target in "${targets[@]}"; do
    [[ " ${known[*]} " == *" $target "* ]] || refuse
done
status=0
for target in "${targets[@]}"; do
    fuzz "$target" || status=1
done
exit "$status"
