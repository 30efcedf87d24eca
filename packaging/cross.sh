#!/usr/bin/env bash
# Builds the agent for Raspberry Pis, and tests it under qemu. `./build.sh cross` runs it:
#
#   LIBRARIES='PACKAGE...' packaging/cross.sh NATIVE_BUILD [ARCHITECTURE...]
set -euo pipefail
cd "$(dirname "$0")/.."

declare -A triplets=([arm64]=aarch64-linux-gnu [armhf]=arm-linux-gnueabihf)
max_agent_bytes=1000000
native=$1
architectures=("${@:2}")
((${#architectures[@]})) || architectures=(arm64 armhf)
cross=$PWD/build-cross

fail() {
    echo "build.sh: $2" >&2
    exit "$1"
}

# The Debian archives that apt uses here, so that libraries and cross-compiler are of one release.
archives() {
    # shellcheck disable=SC2016
    apt-get indextargets --format 'deb $(REPO_URI) $(RELEASE) main' 'Origin: Debian' \
        'Label: Debian' 'Component: main' | sort -u
}

# Foreign -dev packages would evict the native ones, so they are unpacked into a folder instead.
make_sysroot() {
    local architecture=$1 root=$2 sources link
    [[ $(cat "$root.packages" 2>/dev/null) != "$LIBRARIES" ]] || return 0
    mapfile -t sources < <(archives)
    ((${#sources[@]})) || fail 3 "apt knows no Debian archive; run apt-get update, on Debian"
    echo "== Fetching the libraries for $architecture"
    rm -rf "$root"
    mmdebstrap --quiet --mode=chrootless --variant=extract --architectures="$architecture" \
        --include="$LIBRARIES" "" "$root" "${sources[@]}" </dev/null
    find "$root" -type l -lname '/*' | while read -r link; do
        ln -sfnr "$root$(readlink "$link")" "$link"
    done
    echo "$LIBRARIES" >"$root.packages"
}

configure() {
    local triplet=$1 root=$2 flags compiler=$1-gcc
    read -ra flags <<<"${CROSS_CONFIGURE_FLAGS:-}"
    ! command -v ccache >/dev/null || compiler="ccache $compiler"
    # -B puts the sysroot's C library before the compiler's own copy.
    ../../configure --quiet --host="$triplet" --build="$(gcc -dumpmachine)" \
        CC="$compiler --sysroot=$root -B$root/usr/lib/$triplet" \
        LDFLAGS="-Wl,-rpath-link,$root/lib/$triplet:$root/usr/lib/$triplet" \
        PKG_CONFIG=pkg-config PKG_CONFIG_LIBDIR="$root/usr/lib/$triplet/pkgconfig" "${flags[@]}"
}

# check_size NAME STRIP AGENT
check_size() {
    local bytes
    "$2" -o "$3.stripped" "$3"
    bytes=$(wc -c <"$3.stripped")
    rm "$3.stripped"
    echo "== The stripped agent for $1 has $bytes bytes"
    ((bytes < max_agent_bytes)) || fail 1 "the limit is $max_agent_bytes bytes"
}

# The compiled tests that need no emulator.
unit_tests() {
    # shellcheck disable=SC2016
    make -s --no-print-directory --eval 'list: ; @printf "%s\n" $(check_PROGRAMS)' list |
        grep -E '^tests/(common|solvers|protocol|node)/' | xargs
}

# build_and_test ARCHITECTURE SYSROOT EMULATOR
build_and_test() (
    local triplet=${triplets[$1]}
    local make=(make -j "$(nproc)" --no-print-directory bin_PROGRAMS='cellweaved cellweavectl'
        noinst_LIBRARIES='libnode.a libprotocol.a libsolvers.a libcommon.a')
    export PKG_CONFIG_SYSROOT_DIR=$2
    mkdir -p "$cross/$1"
    cd "$cross/$1"
    [[ -f Makefile ]] || configure "$triplet" "$2"
    "${make[@]}"
    check_size "$1" "$triplet-strip" cellweaved
    "${make[@]}" check check_PROGRAMS="$(unit_tests)" script_tests= LOG_COMPILER="$3"
)

[[ $cross != *[[:space:]]* ]] || fail 2 "a sysroot cannot be in a path with spaces, as $cross is"
for architecture in "${architectures[@]}"; do
    [[ -v triplets[$architecture] ]] || fail 2 "the architectures are ${!triplets[*]}"
done
mkdir -p "$cross"
check_size "this machine" strip "$native/cellweaved"
agents=("$native/cellweaved")
for architecture in "${architectures[@]}"; do
    root=$cross/sysroot-$architecture
    emulator="qemu-${triplets[$architecture]%%-*} -L $root"
    make_sysroot "$architecture" "$root"
    build_and_test "$architecture" "$root" "$emulator"
    agents+=("$emulator $cross/$architecture/cellweaved")
done
CELLWEAVE_BUILD=$(realpath "$native") python3 -B tests/packaging/mixed.py "${agents[@]}"
