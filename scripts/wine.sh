#!/usr/bin/env bash
# Runs the Windows package under Wine, on the CPU and on Mesa's software Vulkan driver. It is no part of CI.
#
#   scripts/wine.sh [DIR] [-test.FLAG...]
#
# DIR is the output of scripts/release.sh. Without it, the package is built. Debian 12's Wine is too old for Go,
# so the first call installs Debian 13's, which needs root or sudo.
set -euo pipefail
packages=
if [[ ${1--} != -* ]]; then
    packages=$(realpath "$1")
    shift
fi
cd "$(dirname "$0")/.."

scripts/setup.sh --only unzip
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

if [[ -z $packages ]]; then
    packages=$work/packages
    scripts/release.sh "$packages" windows-amd64.zip
fi
unzip -q -j "$packages"/*-windows-amd64.zip '*/metatron.exe' -d "$work"
CGO_ENABLED=0 GOOS=windows GOARCH=amd64 go test -c -trimpath -o "$work/shiptest.exe" ./internal/tools/shiptest

# Wine's drive Z: is the root. Its Vulkan needs a display, and it would offer to download Mono and Gecko.
export METATRON_BINARY="Z:${work//\//\\}\\metatron.exe" METATRON_DEVICES=cpu,vulkan
export WINEPREFIX=$work/prefix WINEDEBUG=-all WINEDLLOVERRIDES='mscoree,mshtml=' LC_ALL=C.UTF-8
cd internal/tools/shiptest
../../../scripts/debian13.sh debian-13-wine wine,wine64,xvfb,xauth,libvulkan1,mesa-vulkan-drivers \
    xvfb-run --auto-servernum bash -c '
        trap "wineserver --kill; wineserver --wait" EXIT # the server of this prefix alone
        wine "$@"' wine "$work/shiptest.exe" -test.v "$@"
