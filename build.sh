#!/usr/bin/env bash
# Installs the Debian packages that are missing, and builds Cellweave into build/.
set -euo pipefail
cd "$(dirname "$0")"

usage() {
    cat <<'END'
usage: ./build.sh [COMMAND]

  (none)      build; the programs are left in build/
  demo        build, then let 36 real agents share out a town's spectrum
  test        build, then run the tests
  lint        build, then run the formatters and linters
  compatibility
              build each release from git, and run old and new daemons together in every role
  tools       install Chromium, promtool and others, without which some tests are skipped
  fuzz [SECONDS [TARGET...]]
              build into build-fuzz/ with clang, then fuzz each target for a minute
  benchmarks  build the benchmarks, and install what they compare with
  deb         build the Debian packages into build-deb/
  cross [ARCHITECTURE...]
              build the agent for arm64 and armhf into build-cross/, and test it under qemu

BUILD_DIR names another build folder. CONFIGURE_FLAGS go to its first ./configure.
END
}

build_dir=${BUILD_DIR:-build}
jobs=$(nproc)
PATH=$PATH:$PWD/build/tools/usr/bin
libraries=(libc6-dev libzmq3-dev libczmq-dev liblpsolve55-dev lp-solve libsuitesparse-dev
    libprotobuf-c-dev libyaml-dev libjansson-dev libcsv-dev libexpat1-dev libgsl-dev libelf-dev
    libarchive-dev libsodium-dev libcmocka-dev)
packages=(gcc make autoconf automake pkg-config protobuf-c-compiler python3 "${libraries[@]}"
    bubblewrap iproute2 nftables)

install_missing() {
    local missing=() package as_root=()
    if ! command -v dpkg-query >/dev/null; then
        echo "build.sh: this is not Debian, so install the likes of these yourself: $*" >&2
        return
    fi
    for package; do
        [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] ||
            missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    echo "Installing ${missing[*]}"
    ((EUID == 0)) || as_root=(sudo)
    "${as_root[@]}" apt-get update -qq || echo "build.sh: going on with the old package lists" >&2
    if ! "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null; then
        echo "build.sh: as root, run: apt-get install ${missing[*]}" >&2
        exit 3
    fi
}

# Installing its package would start a server.
unpack_promtool() {
    mkdir -p build/tools
    (cd build/tools && apt-get download -qq prometheus && dpkg-deb -x prometheus_*.deb .) ||
        echo "build.sh: going on without promtool" >&2
}

run_make() {
    make -C "$build_dir" -j "$jobs" --no-print-directory "$@"
}

build() {
    local source=$PWD flags
    install_missing "${packages[@]}" "$@"
    [[ -x configure && -f Makefile.in ]] || autoreconf --install
    if [[ ! -f $build_dir/Makefile ]]; then
        read -ra flags <<<"${CONFIGURE_FLAGS:-}"
        mkdir -p "$build_dir"
        # A relative path keeps make working in a checkout whose own path has spaces.
        (cd "$build_dir" && "$(realpath --relative-to=. "$source")/configure" --quiet "${flags[@]}")
    fi
    run_make
}

case ${1:-build} in
build) build ;;
demo)
    build
    "$build_dir/cellweave" run examples/town.yaml --out "$build_dir/demo"
    ;;
test)
    build libfaketime glpk-utils
    run_make check
    ;;
lint)
    build git clang-format clang-tidy shellcheck black flake8 mypy python3-numpy eslint \
        node-chalk node-strip-ansi node-text-table node-typescript
    .ci/lint "$build_dir" "${@:2}"
    ;;
compatibility)
    build git
    tests/released/check.sh "$build_dir"
    ;;
tools)
    install_missing chromium jq runc groff-base g++ libns3-dev
    command -v promtool >/dev/null || unpack_promtool
    ;;
fuzz)
    build_dir=${BUILD_DIR:-build-fuzz}
    CONFIGURE_FLAGS="CC=clang --enable-sanitizers --enable-fuzzer ${CONFIGURE_FLAGS:-}"
    build clang libclang-rt-dev llvm
    tests/fuzz/run.sh "$build_dir" "${@:2}"
    ;;
benchmarks)
    build python3-scipy serf iproute2 g++ libns3-dev
    run_make benchmarks
    ;;
deb)
    install_missing "${packages[@]}" build-essential debhelper
    packaging/deb.sh "${BUILD_DIR:-build-deb}"
    ;;
cross)
    build mmdebstrap qemu-user gcc-aarch64-linux-gnu gcc-arm-linux-gnueabihf
    LIBRARIES=${libraries[*]} packaging/cross.sh "$build_dir" "${@:2}"
    ;;
-h | --help | help) usage ;;
*)
    usage >&2
    exit 2
    ;;
esac
