#!/usr/bin/env bash
# Runs what a release ships for Linux, away from the checkout: the .deb, the static binary and, under qemu-user,
# the arm64 binary. It expects Debian on amd64.
#
#   scripts/shipped.sh [DIR]
#
# DIR is the output of scripts/release.sh. Without it, those three packages are built. They then lack only
# -trimpath, which would make Go compile everything again.
set -euo pipefail
packages=${1:+$(realpath "$1")}
cd "$(dirname "$0")/.."
export CGO_ENABLED=0

scripts/setup.sh --only qemu-user libc6-arm64-cross curl
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

fail() {
    echo "shipped: $1" >&2
    exit 1
}

if [[ -z $packages ]]; then
    packages=$work/packages
    go run ./internal/tools/pack -only _amd64.deb,amd64-static.tar.gz,linux-arm64.tar.gz "$packages"
fi
(cd "$packages" && sha256sum --check --quiet SHA256SUMS)
mkdir "$work"/{static,arm64,qemu}
dpkg-deb --extract "$packages"/*_amd64.deb "$work/deb"
tar --extract --strip-components=1 --directory="$work/static" --file "$packages"/*-amd64-static.tar.gz
tar --extract --strip-components=1 --directory="$work/arm64" --file "$packages"/*-linux-arm64.tar.gz

echo "the .deb"
usr=$work/deb/usr
version=$(dpkg-deb --field "$packages"/*_amd64.deb Version)
[[ $("$usr/bin/metatron" version) == "metatron ${version//\~/-} "* ]] || fail "the binary's version is not $version"
(cd "$work/deb" && dpkg-deb --info "$packages"/*_amd64.deb md5sums | md5sum --check --quiet)
zgrep --quiet -e '--max-depth' "$usr/share/man/man1/metatron-render.1.gz" || fail "the man page lacks a flag"
for file in share/man/man1/metatron.1.gz share/doc/metatron/{NOTICES.txt,docs/cli.md} \
    share/{bash-completion/completions/metatron,zsh/vendor-completions/_metatron,fish/vendor_completions.d/metatron.fish}; do
    [[ -s $usr/$file ]] || fail "the .deb lacks /usr/$file"
done
METATRON_BINARY=$usr/bin/metatron METATRON_ARCHIVE=$(echo "$packages"/*-amd64-static.tar.gz) go test -count=1 ./internal/tools/shiptest

echo "the static binary"
if ldd "$work/static/metatron" &>/dev/null; then fail "the static binary is linked to a library"; fi
METATRON_BINARY=$work/static/metatron go test -count=1 -run ReferenceSuite ./internal/tools/shiptest

echo "the arm64 binary"
cat >"$work/qemu/metatron" <<'WRAPPER'
#!/bin/sh
exec qemu-aarch64 -L /usr/aarch64-linux-gnu "$(dirname "$0")/../arm64/metatron" "$@"
WRAPPER
chmod +x "$work/qemu/metatron"
METATRON_BINARY=$work/qemu/metatron go test -count=1 -run ReferenceSuite ./internal/tools/shiptest

echo "NEON traversal against the portable code"
GOARCH=arm64 go test -count=1 -exec qemu-aarch64 -run 'LoopsAgree|EveryBox|BadRays|RaysAlongBoxPlanes|EndsOfARay' ./internal/backend/bvh
