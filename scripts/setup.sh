#!/usr/bin/env bash
# Installs what the tests and generators need and this machine lacks. System packages come from apt,
# so it expects Debian 12 or later; the linter and apidiff go into .tools/.
set -euo pipefail
cd "$(dirname "$0")/.."

readonly linter_version=2.12.2
readonly apidiff_version=v0.0.0-20261211212107-2c960c75c82f # it must read testdata/release-*/api.zip
readonly ray_query_mesa=24.1 # the first lavapipe with ray queries
readonly mesa_packages=(mesa-vulkan-drivers mesa-drm-shim) # lavapipe and RADV, and a GPU for RADV that runs nothing
readonly packages=(gcc clang-19 lld-19 libc6-dev libvulkan1 libvulkan-dev vulkan-validationlayers glslang-tools spirv-tools spirv-cross colord-data chromium bash-completion qemu-user libc6-arm64-cross curl)

as_root() {
    if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

apt_install() {
    as_root env DEBIAN_FRONTEND=noninteractive apt-get -o DPkg::Lock::Timeout=300 install --yes --quiet --no-install-recommends "$@"
}

installed_version() {
    dpkg-query --show --showformat='${db:Status-Status} ${Version}\n' "$1" 2>/dev/null | awk '$1 == "installed" { print $2; exit }'
}

has_mesa() {
    local package
    for package in "${mesa_packages[@]}"; do
        dpkg --compare-versions "$(installed_version "$package")" ge "$ray_query_mesa" || return
    done
}

# Adds this release's backports, on the mirror that apt already uses for the release itself.
enable_backports() {
    local release=$1 targets mirror
    targets=$(apt-get indextargets --format '$(RELEASE) $(REPO_URI)')
    grep -q "^$release-backports " <<<"$targets" && return
    mirror=$(awk -v release="$release" '$1 == release { print $2; exit }' <<<"$targets")
    if [[ -z $mirror ]]; then
        echo "setup: apt has no source for $release; install Mesa $ray_query_mesa or later yourself" >&2
        exit 1
    fi
    echo "deb $mirror $release-backports main" | as_root tee /etc/apt/sources.list.d/metatron-backports.list >/dev/null
    update_lists
}

# Another project's broken source is no reason to stop: a list that we need is missed at the install.
update_lists() {
    as_root apt-get update --quiet || true
}

install_missing() {
    local missing=() package
    for package in "$@"; do
        [[ -n $(installed_version "$package") ]] || missing+=("$package")
    done
    ((${#missing[@]} > 0)) || return 0
    update_lists
    apt_install "${missing[@]}"
}

install_packages() {
    local release offered
    install_missing "${packages[@]}"
    has_mesa && return
    update_lists
    offered=$(LC_ALL=C apt-cache policy mesa-vulkan-drivers | awk '$1 == "Candidate:" { print $2 }')
    if dpkg --compare-versions "$offered" ge "$ray_query_mesa"; then
        apt_install "${mesa_packages[@]}"
    else
        release=$(. /etc/os-release && echo "$VERSION_CODENAME")
        enable_backports "$release"
        apt_install --target-release "$release-backports" "${mesa_packages[@]}"
    fi
}

# Debian would start these daemons now and at every boot, but scripts/slurm.sh runs its own. A policy
# that refuses stands in for the machine's during the install.
install_slurm() (
    policy=/usr/sbin/policy-rc.d missing=() daemons=()
    for package in munge slurmctld slurmd slurmdbd slurm-wlm mariadb-server-core iproute2; do
        [[ -n $(installed_version "$package") ]] && continue
        missing+=("$package")
        case $package in munge | slurmctld | slurmd | slurmdbd) daemons+=("$package") ;; esac
    done
    ((${#missing[@]} > 0)) || return 0

    update_lists
    [[ ! -e $policy ]] || as_root mv "$policy" "$policy.saved"
    trap 'as_root rm -f "$policy"; [[ ! -e $policy.saved ]] || as_root mv "$policy.saved" "$policy"' EXIT
    printf '#!/bin/sh\nexit 101\n' | as_root tee "$policy" >/dev/null
    as_root chmod +x "$policy"
    apt_install "${missing[@]}"
    if command -v systemctl >/dev/null && ((${#daemons[@]} > 0)); then
        as_root systemctl disable "${daemons[@]}" || echo "setup: disable ${daemons[*]} yourself" >&2
    fi
)

# With --only PACKAGE..., it installs just those.
if [[ ${1-} == --only ]]; then
    if command -v apt-get >/dev/null; then install_missing "${@:2}"; fi
    exit 0
fi

if command -v apt-get >/dev/null; then
    install_packages
    install_slurm
else
    echo "setup: there is no apt here; see docs/development.md for what to install" >&2
fi

# Compiling the linter takes minutes, so conda-forge's build comes first where there is micromamba.
install_linter() {
    local folder=$PWD/.tools/golangci-lint-$linter_version
    if [[ ! -x $folder/bin/golangci-lint ]]; then
        if ! command -v micromamba >/dev/null ||
            ! micromamba create --yes --quiet --prefix "$folder" --channel conda-forge "golangci-lint=$linter_version"; then
            GOBIN=$folder/bin go install "github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v$linter_version"
        fi
    fi
    ln -sf "$folder/bin/golangci-lint" .tools/golangci-lint
}

install_linter
if [[ $(go version -m .tools/apidiff 2>/dev/null) != *"$apidiff_version"* ]]; then
    GOBIN=$PWD/.tools go install "golang.org/x/exp/cmd/apidiff@$apidiff_version"
fi
