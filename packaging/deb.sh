#!/usr/bin/env bash
# Builds the Debian packages into FOLDER, from a copy of the source: packaging/deb.sh FOLDER.
# `./build.sh deb` runs it. DEB_BUILD_OPTIONS=nocheck leaves out the tests.
set -euo pipefail
cd "$(dirname "$0")/.."
folder=$1
mkdir -p "$folder"
copy=$(mktemp -d)
trap 'rm -rf "$copy"' EXIT
mkdir "$copy/cellweave"
cp -R Makefile.am README.md build.sh configure.ac common solvers protocol node emulator tests \
    docs examples packaging debian "$copy/cellweave"
(cd "$copy/cellweave" && dpkg-buildpackage --build=binary --no-sign --no-pre-clean)
mv "$copy"/*.{deb,changes,buildinfo} "$folder"
ls "$folder"/*.deb
