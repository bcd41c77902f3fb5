#!/usr/bin/env bash
# Runs a program of Debian 13, on any release of Debian:
#
#   scripts/debian13.sh NAME PACKAGE,... [COMMAND...]
#
# The first call with a NAME unpacks a minimal Debian 13 with those packages into a folder of that name in the
# user's cache, which needs root or sudo. Without a command it does only that.
set -euo pipefail

if (($# < 2)); then
    echo "usage: $0 NAME PACKAGE,... [COMMAND...]" >&2
    exit 2
fi
readonly suite=trixie
readonly system=${XDG_CACHE_HOME:-$HOME/.cache}/metatron-tools/$1
readonly packages=$2
shift 2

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
        echo "debian13: apt knows no mirror for this release; run apt-get update" >&2
        exit 1
    fi
    mkdir -p "$(dirname "$system")"
    partial=$(mktemp --directory "$system.XXXXXX")
    trap 'as_root rm -rf --one-file-system "$partial"' EXIT
    chmod 755 "$partial"
    as_root mmdebstrap --variant=apt --include="$packages" "$suite" "$partial" "$mirror"
    as_root mv --no-target-directory "$partial" "$system"
)

[[ -d $system/usr ]] || install >&2
(($# > 0)) || exit 0

# Only the command sees Debian 13's /usr and /etc. Every other path, such as a scene's, stays the host's.
namespaces=(--mount)
((EUID == 0)) || namespaces+=(--map-root-user)
exec unshare "${namespaces[@]}" bash -ec '
    mount --bind "$1/etc" /etc
    mount --bind "$1/usr" /usr
    PATH=/usr/bin exec "${@:2}"' debian13 "$system" "$@"
