package main

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/metatron-render/metatron"
	"github.com/metatron-render/metatron/internal/jobs/outfile"
)

func newDevices() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "devices",
		Short: "List what can render",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			devices, err := metatron.Devices()
			if err != nil {
				report(cmd.ErrOrStderr(), err.Error())
			}
			if asJSON {
				return outfile.WriteJSON(cmd.OutOrStdout(), devices)
			}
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
			return writeTable(cmd.OutOrStdout(), rows)
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	return cmd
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
