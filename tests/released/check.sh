#!/usr/bin/env bash
# Builds each release from git, and tries it with this build: check.sh BUILD_DIR.
# `./build.sh compatibility` runs it.
set -euo pipefail
cd "$(dirname "$0")/../.."
new=$(realpath "$1")
export CELLWEAVE_BUILD=$new

# build COMMIT FOLDER
build() {
    if ! git cat-file -e "$1^{commit}"; then
        echo "check.sh: this needs a clone with the release $1; try git fetch --unshallow" >&2
        exit 3
    fi
    rm -rf "$2"
    mkdir -p "$2"
    git archive "$1" | tar -x -C "$2"
    (cd "$2" && autoreconf --install && mkdir build && cd build &&
        ../configure --quiet CFLAGS=-O1 && make -j "$(nproc)") >"$2/log" 2>&1 ||
        { tail -n 40 "$2/log" && exit 3; }
    touch "$2/built"
}

while read -r format commit; do
    release=$new/released/$commit
    echo "== Format $format, released as $commit"
    [[ -f $release/built ]] || build "$commit" "$release"
    python3 -B tests/released/compare.py "$release" </dev/null
    python3 -B tests/packaging/mixed.py "$release/build/cellweaved" "$new/cellweaved" </dev/null
    CELLWEAVE_RELEASE=$release/build python3 -B tests/support/tap.py \
        tests/node/daemon/transport/test_paths.py release </dev/null |
        awk '{ print } /^ok/ { passed++ } /^not ok/ { failed++ } END { exit failed || !passed }'
done < <(grep -v '^#' tests/released/commits)
