#!/usr/bin/env bash
# Measures the CPU path against Cycles and Embree, and how it scales. It takes about ten minutes on two
# cores, and wants a quiet machine. On Debian it installs Embree and Blender 4.3 if they are missing.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/setup.sh --only libembree-dev gcc libc6-dev
scripts/blender.sh --install
CGO_ENABLED=0 go build -o .tools/metatron ./cmd/metatron

CGO_ENABLED=1 go test -tags embree -run '^$' -bench AgainstEmbree -benchtime 10x ./internal/backend/bvh
go run ./internal/tools/benchmark .tools/metatron cycles threads large
