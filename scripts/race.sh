#!/usr/bin/env bash
# Runs the concurrent code under the race detector, which needs cgo. It slows a render about tenfold, so
# of the packages that render much, only the tests that share work between goroutines run.
set -euo pipefail
cd "$(dirname "$0")/.."
export CGO_ENABLED=1

log=$(mktemp)
trap 'rm -f "$log"' EXIT

# race ARGUMENT... also fails if a package has no test that matches, as after a test is renamed or moved.
race() {
    go test -race -count=1 "$@" | tee "$log"
    if grep -q 'no tests to run\|no test files' "$log"; then
        echo "race: no test matches in one of these: $*" >&2
        exit 1
    fi
}

race ./internal/backend ./internal/base/parallel ./internal/base/profile ./internal/jobs/batch \
    ./internal/kernel/res ./internal/regress/flip
race -run 'OnlyAuto|StartsAfresh|NotWaitForTheCompiler|Threads|BytesDependOnTheImageAlone|CompressedModelsMatch|PacketsAre|SloppyAttributes|GoroutinesShare|WatcherNever|HoweverItIsReached' \
    . ./internal/backend/bvh ./internal/format/exr ./internal/format/gltf ./internal/load/sky ./internal/output/tev ./scene \
    ./internal/output/denoise ./gpu ./gpu/internal/hal
race -run '^Test(SameSeed|Cancel|TimeLimit|RendererGives|Adaptive|Progress)/^cpu$' ./internal/rendertest
race -run '^Test(RendererGives|BlurredShards)/^vulkan$' ./internal/rendertest
race -run '^Test(Interrupt|AnInterrupted|Scripts)/^(frames|profile)$' ./cmd/metatron
