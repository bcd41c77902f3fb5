#!/usr/bin/env bash
# Prints the paths a second of every device that can render, on four scenes. It needs only Go and a
# Vulkan driver, and takes under a minute a device.
set -euo pipefail
cd "$(dirname "$0")/.."
export CGO_ENABLED=0

binary=.tools/metatron$(go env GOEXE)
go build -o "$binary" ./cmd/metatron
go run ./internal/tools/benchmark "$binary" devices
