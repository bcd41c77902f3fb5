#!/usr/bin/env bash
# Builds a release into DIR: archives for Linux, macOS and Windows, Debian packages, and SHA256SUMS.
# It needs only Go. The version comes from Git: see docs/releases.md.
#
#   scripts/release.sh DIR [ENDING,...]
#
# With endings, such as .deb or windows-amd64.zip, it builds only the packages whose names have one.
set -euo pipefail

if (($# < 1 || $# > 2)) || [[ $1 == -* ]]; then
    echo "usage: $0 DIR [ENDING,...]" >&2
    exit 2
fi
folder=$1
[[ $folder == /* ]] || folder=$PWD/$folder
cd "$(dirname "$0")/.."

unset GOOS GOARCH
export CGO_ENABLED=0 GOFLAGS=-trimpath # no path of this machine goes into a binary
exec go run ./internal/tools/pack -only "${2-}" "$folder"
