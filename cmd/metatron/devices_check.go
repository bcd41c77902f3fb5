package main

import (
	"cmp"
	"fmt"
	"io"
	"runtime"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/metatron-render/metatron"
	"github.com/metatron-render/metatron/internal/jobs/outfile"
	"github.com/metatron-render/metatron/internal/regress/devicecheck"
)

// checkReport is the output of devices --check --json.
type checkReport struct {
	Release  string               `json:"release"`
	Platform string               `json:"platform"`
	Devices  []metatron.Device    `json:"devices"`
	Results  []devicecheck.Result `json:"results"`
}

// checkRow is the layout of a result. Its columns are fixed, so that each row can be written as it is known
// and survives a crash of the driver.
const checkRow = "%-14s%-10s%-11s%9s%11s  %s"

// checkDevices checks the listed devices that are usable, or only the one with the given ID.
func checkDevices(cmd *cobra.Command, devices []metatron.Device, only string, asJSON bool) error {
	ids, err := devicesToCheck(devices, only)
	if err != nil {
		return err
	}
	out := cmd.OutOrStdout()
	all := checkReport{Release: metatron.Release(), Platform: runtime.GOOS + "/" + runtime.GOARCH, Devices: devices}
	if !asJSON {
		if err := all.writeHeading(out); err != nil {
			return err
		}
	}
	var writeErr error
	ctx := newProgress(cmd.ErrOrStderr()).watchCompiler(cmd.Context())
	err = devicecheck.Run(ctx, ids, func(r devicecheck.Result) {
		all.Results = append(all.Results, r)
		if !asJSON {
			writeErr = cmp.Or(writeErr, writeResult(out, r))
		}
	})
	if err := cmp.Or(err, writeErr); err != nil {
		return err
	}
	summary, outcome := all.conclude()
	if asJSON {
		err = outfile.WriteJSON(out, all)
	} else {
		_, err = fmt.Fprintf(out, "\n%s\n", summary)
	}
	return cmp.Or(err, outcome)
}

// devicesToCheck leaves out the CPU, which is always rendered on, as the reference.
func devicesToCheck(devices []metatron.Device, only string) (ids []string, err error) {
	if only != "" && !slices.ContainsFunc(devices, func(d metatron.Device) bool { return d.ID == only }) {
		return nil, fmt.Errorf("--device: %q is not in the list that metatron devices prints", only)
	}
	for _, d := range devices {
		if d.Kind != "cpu" && (d.ID == only || only == "" && len(d.Lacks) == 0) {
			ids = append(ids, d.ID)
		}
	}
	return ids, nil
}

func (c *checkReport) writeHeading(w io.Writer) error {
	if _, err := fmt.Fprintf(w, "metatron %s on %s\n\n", c.Release, c.Platform); err != nil {
		return err
	}
	if err := writeDevices(w, c.Devices); err != nil {
		return err
	}
	_, err := fmt.Fprintf(w, "\n"+checkRow+"\n", "DEVICE", "SCENE", "VERDICT", "PREPARE", "MPATHS/S", "NOTE")
	return err
}

func writeResult(w io.Writer, r devicecheck.Result) error {
	prepare, speed := fmt.Sprintf("%.1f s", r.PrepareSeconds), fmt.Sprintf("%.3f", r.PathsPerSecond/1e6)
	if r.Verdict == devicecheck.Failed {
		prepare, speed = "-", "-"
	}
	row := fmt.Sprintf(checkRow, r.Device, r.Scene, r.Verdict, prepare, speed, plain(r.Message))
	_, err := fmt.Fprintln(w, strings.TrimRight(row, " "))
	return err
}

// conclude returns the report's last line, and the error that gives the exit code.
func (c *checkReport) conclude() (summary string, outcome error) {
	counts := map[string]int{}
	for _, r := range c.Results {
		counts[r.Verdict]++
	}
	same, different, failed := counts[devicecheck.Same], counts[devicecheck.Different], counts[devicecheck.Failed]
	summary = fmt.Sprintf("%d same as the CPU, %d different, %d failed", same, different, failed)
	switch {
	case failed > 0:
		return summary, fmt.Errorf("%w check: %d of %d renders failed", metatron.ErrDevice, failed, same+different+failed)
	case different > 0:
		return summary, errFailed
	case same == 0:
		return "no GPU was checked", nil
	}
	return summary, nil
}
