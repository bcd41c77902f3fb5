package main

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/metatron-render/metatron"
	"github.com/metatron-render/metatron/internal/jobs/outfile"
)

func newDevices() *cobra.Command {
	var asJSON, check bool
	var only string
	cmd := &cobra.Command{
		Use:   "devices",
		Short: "List what can render",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if only != "" && !check {
				return errors.New("--device needs --check")
			}
			devices, err := metatron.Devices()
			if err != nil {
				report(cmd.ErrOrStderr(), err.Error())
			}
			if check {
				return checkDevices(cmd, devices, only, asJSON)
			}
			if asJSON {
				return outfile.WriteJSON(cmd.OutOrStdout(), devices)
			}
			return writeDevices(cmd.OutOrStdout(), devices)
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	cmd.Flags().BoolVar(&check, "check", false, "render built-in scenes on each device, and compare them with the CPU's")
	cmd.Flags().StringVar(&only, "device", "", "check only this `DEVICE` of the list")
	return cmd
}

func writeDevices(w io.Writer, devices []metatron.Device) error {
	rows := [][]string{{"DEVICE", "KIND", "NAME", "NOTE"}}
	for _, d := range devices {
		notes := []string{d.Driver}
		if len(d.Lacks) > 0 {
			notes = append(notes, "(unusable: lacks "+strings.Join(d.Lacks, ", ")+")")
		}
		if d.Default {
			notes = append(notes, "(default)")
		}
		rows = append(rows, []string{d.ID, d.Kind, d.Name, strings.TrimSpace(strings.Join(notes, " "))})
	}
	return writeTable(w, rows)
}

func writeTable(w io.Writer, rows [][]string) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		for i := range row {
			row[i] = plain(row[i])
		}
		if _, err := fmt.Fprintln(table, strings.Join(row, "\t")); err != nil {
			return err
		}
	}
	return table.Flush()
}
