#!/usr/bin/env bash
# Installs what is missing and runs every check. A Vulkan test that cannot run, a validation message
# or a stale generated file is a failure.
set -euo pipefail
cd "$(dirname "$0")/.."
export CGO_ENABLED=0 METATRON_REQUIRE_VULKAN=1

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

step "vet and lint"
go vet ./...
.tools/golangci-lint run ./...

step "the released API"
scripts/api.sh

step "other platforms"
for target in linux/arm64 darwin/arm64 windows/amd64; do
    GOOS=${target%/*} GOARCH=${target#*/} go build -o /dev/null ./cmd/metatron
done
go build -tags novulkan -o /dev/null ./cmd/metatron

step "tests"
go test -tags boundscheck -count=1 ./...

step "data races"
scripts/race.sh

step "tests on Slurm"
go test -tags boundscheck -count=1 -parallel 8 -timeout 5m -exec "'$PWD/scripts/slurm.sh'" -run Slurm ./cmd/metatron

step "a second subgroup size"
# Lavapipe's subgroups have 8 invocations unless it is told otherwise; 128 bits give 4.
LP_NATIVE_VECTOR_WIDTH=128 go test -tags boundscheck -count=1 -short ./gpu ./gpu/internal/hal
LP_NATIVE_VECTOR_WIDTH=128 go test -tags boundscheck -count=1 -run '^TestAdaptiveSampling/^vulkan$' ./internal/rendertest

step "translation to Metal"
for module in shaders/generated/*.spv; do
    spirv-cross --msl --msl-version 20400 --output /dev/null "$module"
done

step "all passed"
