#!/usr/bin/env bash
# Installs what is missing and runs every check. A Vulkan test that cannot run, a validation message
# or a stale generated file is a failure.
set -euo pipefail
cd "$(dirname "$0")/.."
export CGO_ENABLED=0 METATRON_REQUIRE_VULKAN=1
export GALLIVM_PERF=nopt # lavapipe compiles each kernel in half the time, and the tests render little with it

step() { printf '\n== %s (at %d s)\n' "$1" "$SECONDS"; }

checksums() { find . -type f -not -path './.*' -print0 | sort -z | xargs -0 cksum; }

step "set-up"
scripts/setup.sh

step "generated files"
before=$(checksums)
go generate ./...
if ! diff <(echo "$before") <(checksums); then
    echo "These generated files were stale. They are now up to date: commit them." >&2
    exit 1
fi
go mod tidy -diff

run_checks() {
    step "vet and lint"
    go vet ./...
    .tools/golangci-lint run ./...

    step "the released API"
    scripts/api.sh

    step "data races"
    scripts/race.sh

    step "other platforms"
    for target in darwin/arm64 windows/amd64; do # scripts/shipped.sh builds those for Linux
        GOOS=${target%/*} GOARCH=${target#*/} go build -gcflags=all='-N -l' -o /dev/null ./cmd/metatron # unoptimized, for speed
    done

    step "translation to Metal"
    for module in shaders/generated/*.spv; do
        spirv-cross --msl --msl-version 20400 --output /dev/null "$module"
    done

    step "the packages"
    scripts/shipped.sh
}

run_tests() {
    step "tests"
    go test -tags boundscheck -count=1 -timeout 40m ./internal/rendertest ./... # the longest starts first

    step "a second subgroup size"
    # Lavapipe's subgroups have 8 invocations unless it is told otherwise; 128 bits give 4.
    LP_NATIVE_VECTOR_WIDTH=128 go test -tags boundscheck -count=1 -short ./gpu ./gpu/internal/hal
    LP_NATIVE_VECTOR_WIDTH=128 go test -tags boundscheck -count=1 -run '^TestAdaptiveSamplingSavesWork/^vulkan$' ./internal/rendertest

    step "tests on Slurm"
    go test -tags boundscheck -count=1 -parallel 8 -timeout 5m -exec "'$PWD/scripts/slurm.sh'" -run Slurm ./cmd/metatron
}

# Each half leaves a core idle at times, so they run side by side. The checks report when the tests are done.
log=$(mktemp)
trap 'rm -f "$log"' EXIT
run_checks >"$log" 2>&1 &
checks=$!
run_tests &
tests=$!
failed=0
wait "$tests" || failed=1
wait "$checks" || failed=1
cat "$log"
if ((failed)); then
    step "failed"
    exit 1
fi
step "all passed"
