#!/usr/bin/env bash
# Measures the CPU path against Cycles and Embree, and how it scales. It takes about ten minutes on two
# cores, and wants a quiet machine. On Debian it installs Blender and Embree if they are missing.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/setup.sh --only blender python3-numpy libembree-dev gcc libc6-dev
CGO_ENABLED=0 go build -o .tools/metatron ./cmd/metatron

CGO_ENABLED=1 go test -tags embree -run '^$' -bench AgainstEmbree -benchtime 10x ./internal/backend/bvh
go run ./internal/tools/benchmark .tools/metatron cycles threads large
