package main

import (
	"context"
	"errors"
	"fmt"
	"image/png"
	"io"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/metatron-render/metatron/internal/base/files"
	"github.com/metatron-render/metatron/internal/jobs/outfile"
	"github.com/metatron-render/metatron/internal/regress/compare"
)

// comparison holds the flags of the compare command.
type comparison struct {
	limits compare.Limits
	diff   string
	asJSON bool
}

func newCompare() *cobra.Command {
	var c comparison
	cmd := &cobra.Command{
		Use:   "compare REFERENCE TEST",
		Short: "Say whether two images are the same picture",
		Long: `Say whether two EXR or PNG images are the same picture, and exit with 1 if they are not.

Renders made with --aov variance get a statistical verdict, which needs no limit. Other images
must be equal but for rounding. Limits, if any are given, decide in place of either.`,
		Example: "  metatron compare reference.exr out.exr --diff diff.png\n  metatron compare reference.png out.png --max-flip 0.05",
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) != 2 {
				return fmt.Errorf("compare takes two images, not %d; see metatron compare --help", len(args))
			}
			return c.run(cmd, args)
		},
	}
	flags := cmd.Flags()
	flags.Func("max-rmse", "fail if the root mean square error is over `X`", setLimit(&c.limits.RMSE))
	flags.Func("max-relative-mse", "fail if the relative mean square error is over `X`", setLimit(&c.limits.RelativeMSE))
	flags.Func("min-psnr", "fail if the peak signal-to-noise ratio is under `DB`", setLimit(&c.limits.PSNR))
	flags.Func("max-error", "fail if any value differs by more than `X`", setLimit(&c.limits.MaxError))
	flags.Func("max-flip", "fail if the mean FLIP error is over `X`", setLimit(&c.limits.FLIP))
	flags.StringVar(&c.diff, "diff", "", "write a heat map to a PNG `FILE`")
	flags.BoolVar(&c.asJSON, "json", false, "print JSON")
	return withMaxMemory(cmd)
}

func setLimit(limit **float64) func(string) error {
	return func(text string) error {
		value, err := strconv.ParseFloat(text, 64)
		if err != nil || value < 0 || math.IsNaN(value) {
			return errors.New("want a number that is not negative")
		}
		*limit = &value
		return nil
	}
}

func (c *comparison) run(cmd *cobra.Command, paths []string) error {
	if err := c.checkDiff(paths); err != nil {
		return err
	}
	result, err := c.compare(cmd.Context(), paths)
	if err != nil {
		return err
	}
	for _, warning := range result.Warnings {
		report(cmd.ErrOrStderr(), "warning: "+warning)
	}
	if err := c.writeDiff(cmd.ErrOrStderr(), result); err != nil {
		return err
	}
	if err := c.print(cmd.OutOrStdout(), result); err != nil {
		return err
	}
	if !result.Same {
		return errFailed
	}
	return nil
}

// compare does not wait for a large comparison to finish if ctx ends, since the process is about to.
func (c *comparison) compare(ctx context.Context, paths []string) (*compare.Result, error) {
	reference, err := compare.Read(paths[0])
	if err != nil {
		return nil, err
	}
	test, err := compare.Read(paths[1])
	if err != nil {
		return nil, err
	}
	if err := compare.CheckMemory(reference, test); err != nil {
		return nil, err
	}
	done := make(chan *compare.Result, 1)
	go func() { done <- compare.Compare(reference, test, c.limits) }()
	select {
	case result := <-done:
		return result, nil
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

func (c *comparison) checkDiff(inputs []string) error {
	if c.diff == "" {
		return nil
	}
	if !strings.EqualFold(filepath.Ext(c.diff), ".png") {
		return fmt.Errorf("%s: the heat map must be a .png file", c.diff)
	}
	if target, err := os.Stat(c.diff); err == nil {
		for _, input := range inputs {
			if source, err := os.Stat(input); err == nil && os.SameFile(source, target) {
				return fmt.Errorf("%s: the heat map would overwrite an input", c.diff)
			}
		}
	}
	return files.Check(c.diff)
}

func (c *comparison) writeDiff(stderr io.Writer, result *compare.Result) error {
	if c.diff == "" {
		return nil
	}
	heat := result.HeatMap()
	if heat == nil {
		report(stderr, "warning: "+c.diff+" is not written: images of different sizes have no heat map")
		return nil
	}
	if err := files.Write(files.Output{Path: c.diff, Write: func(w io.Writer) error { return png.Encode(w, heat) }}); err != nil {
		return files.StorageError(err)
	}
	return nil
}

func (c *comparison) print(w io.Writer, result *compare.Result) error {
	if c.asJSON {
		return outfile.WriteJSON(w, result)
	}
	rows := [][]string{{"different", result.Message}}
	if result.Same {
		rows[0][0] = "same"
	}
	if m := result.Metrics; result.Measured() {
		rows = append(rows,
			[]string{"RMSE", fmt.Sprintf("%.4g", m.RMSE)},
			[]string{"relative MSE", fmt.Sprintf("%.4g", m.RelativeMSE)},
			[]string{"PSNR", fmt.Sprintf("%.2f dB", m.PSNR)},
			[]string{"largest error", fmt.Sprintf("%.4g at (%d, %d)", m.MaxError, m.MaxErrorAt[0], m.MaxErrorAt[1])},
			[]string{"FLIP", fmt.Sprintf("%.4g", m.FLIP)},
		)
	}
	return writeTable(w, rows)
}
