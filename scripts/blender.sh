#!/usr/bin/env bash
# Runs Debian 13's Blender 4.3 with the given arguments, on any release of Debian, so that the benchmark
# meets the same Cycles everywhere. The first call installs it, which needs root or sudo. With --install
# it does only that.
set -euo pipefail

command=(blender "$@")
[[ ${1-} != --install ]] || command=()
exec "$(dirname "$0")/debian13.sh" debian-13 blender,python3-numpy "${command[@]}"
