#!/usr/bin/env bash
# Runs Debian 13's Blender 4.3 with the given arguments, on any release of Debian, so that the benchmark
# meets the same Cycles everywhere. The first call unpacks a minimal Debian 13 into the user's cache
# folder, which needs root or sudo. With --install it does only that.
set -euo pipefail

readonly suite=trixie
readonly system=${XDG_CACHE_HOME:-$HOME/.cache}/metatron-tools/debian-13

as_root() {
    if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

# Prints the mirror from which apt takes this machine's own release.
apt_mirror() {
    local release
    release=$(. /etc/os-release && echo "$VERSION_CODENAME")
    apt-get indextargets --format '$(RELEASE) $(REPO_URI)' |
        awk -v release="$release" '$1 == release && !found { print $2; found = 1 }'
}

install() (
    "$(dirname "$0")/setup.sh" --only mmdebstrap debian-archive-keyring
    mirror=$(apt_mirror)
    if [[ -z $mirror ]]; then
        echo "blender: apt knows no mirror for this release; run apt-get update" >&2
        exit 1
    fi
    mkdir -p "$(dirname "$system")"
    partial=$(mktemp --directory "$system.XXXXXX")
    trap 'as_root rm -rf --one-file-system "$partial"' EXIT
    chmod 755 "$partial"
    as_root mmdebstrap --variant=apt --include=blender,python3-numpy "$suite" "$partial" "$mirror"
    as_root mv --no-target-directory "$partial" "$system"
)

[[ -x $system/usr/bin/blender ]] || install >&2
[[ ${1-} != --install ]] || exit 0

# Only Blender sees Debian 13's /usr and /etc. Every other path, such as a scene's, stays the host's.
namespaces=(--mount)
((EUID == 0)) || namespaces+=(--map-root-user)
exec unshare "${namespaces[@]}" bash -ec '
    mount --bind "$1/etc" /etc
    mount --bind "$1/usr" /usr
    PATH=/usr/bin exec blender "${@:2}"' blender "$system" "$@"
