package testenv

import (
	"os"
	"testing"
)

// Slurm skips a test unless scripts/slurm.sh has started a cluster for it. A cluster that merely happens
// to be there is someone's, and is left alone.
func Slurm(t testing.TB) {
	t.Helper()
	if os.Getenv("METATRON_TEST_SLURM") != "1" {
		t.Skip("it needs a Slurm cluster of its own; run it under scripts/slurm.sh")
	}
}
