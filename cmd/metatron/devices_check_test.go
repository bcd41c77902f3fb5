package main

import (
	"errors"
	"slices"
	"testing"

	"github.com/metatron-render/metatron"
	"github.com/metatron-render/metatron/internal/regress/devicecheck"
)

func TestTheWorstVerdictEndsADeviceCheck(t *testing.T) {
	for _, test := range []struct {
		verdicts []string
		summary  string
		outcome  error
	}{
		{[]string{"reference"}, "no GPU was checked", nil},
		{[]string{"reference", "same"}, "1 same as the CPU, 0 different, 0 failed", nil},
		{[]string{"reference", "different", "same"}, "1 same as the CPU, 1 different, 0 failed", errFailed},
		{[]string{"reference", "failed", "different"}, "0 same as the CPU, 1 different, 1 failed", metatron.ErrDevice},
	} {
		var all checkReport
		for _, verdict := range test.verdicts {
			all.Results = append(all.Results, devicecheck.Result{Verdict: verdict})
		}
		if summary, outcome := all.conclude(); summary != test.summary || !errors.Is(outcome, test.outcome) {
			t.Errorf("%q gave %q and the error %v", test.verdicts, summary, outcome)
		}
	}
}

func TestAnUnusableDeviceIsCheckedOnlyByName(t *testing.T) {
	devices := []metatron.Device{{ID: "cpu", Kind: "cpu"}, {ID: "vulkan:0", Lacks: []string{"rayQuery"}}, {ID: "vulkan-bvh:0"}}
	for only, want := range map[string][]string{"": {"vulkan-bvh:0"}, "vulkan:0": {"vulkan:0"}, "cpu": nil} {
		if got, err := devicesToCheck(devices, only); err != nil || !slices.Equal(got, want) {
			t.Errorf("--device %q gave %q and the error %v", only, got, err)
		}
	}
}
