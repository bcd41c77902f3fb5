#!/usr/bin/env bash
# Fails if an exported Go name of a release has gone or changed incompatibly. Each release's API is stored
# as apidiff's export data, so this needs no Git history. scripts/setup.sh installs apidiff.
set -euo pipefail
cd "$(dirname "$0")/.."
export CGO_ENABLED=0

log=$(mktemp)
trap 'rm -f "$log"' EXIT

for api in testdata/release-*/api.zip; do
    # apidiff exits with 0 whatever it finds, and lists every internal package on standard error.
    if ! changes=$(.tools/apidiff -m -incompatible "$api" "$(go list -m)" 2>"$log"); then
        grep -v '^Ignoring internal package' "$log" >&2
        exit 1
    elif [[ -n $changes ]]; then
        printf 'These changes break programs written against %s:\n%s\n' "$api" "$changes" >&2
        exit 1
    fi
done
