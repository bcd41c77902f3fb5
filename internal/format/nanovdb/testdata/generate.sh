#!/usr/bin/env bash
# Writes this folder's fixtures and the volumes in the repository's testdata with NanoVDB itself.
# It needs g++ and Debian's libnanovdb-dev, libblosc-dev and zlib1g-dev.
set -euo pipefail
cd "$(dirname "$0")"
build=$(mktemp -d)
trap 'rm -r "$build"' EXIT

# GridBuilder has no public way to make a tile of the root, hence -fno-access-control.
for program in fixtures volumes; do
    g++ -std=c++17 -O1 -ffp-contract=off -fno-access-control -DNANOVDB_USE_ZIP -DNANOVDB_USE_BLOSC \
        "$program.cpp" -o "$build/$program" -lz -lblosc -pthread
done
"$build/fixtures"
gzip -9nf plain.nvdb raw.nvdb
"$build/volumes" ../../../../testdata
