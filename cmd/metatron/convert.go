package main

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/metatron-render/metatron/internal/jobs/outfile"
	"github.com/metatron-render/metatron/internal/jobs/request"
)

func newConvert() *cobra.Command {
	var out request.Outputs
	cmd := &cobra.Command{
		Use:   "convert IN.exr -o OUT",
		Short: "Tone-map an EXR into a picture to look at",
		Example: "  metatron convert references/chair.exr -o chair.png\n" +
			"  metatron convert night.exr -o night.jpg --exposure auto",
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) != 1 {
				return fmt.Errorf("convert takes one .exr file, not %d; name the picture with -o", len(args))
			}
			input := args[0]
			if len(out.Images) == 0 {
				out.Images = []string{strings.TrimSuffix(filepath.Base(input), filepath.Ext(input)) + ".png"}
			}
			if err := outfile.Check(&out, input); err != nil {
				return err
			}
			img, err := readEXR(input)
			if err != nil {
				return fmt.Errorf("%s: %w", input, err)
			}
			newProgress(cmd.ErrOrStderr()).warn(outfile.MeterIfBlownOut(&out, img))
			return outfile.Write(cmd.Context(), &out, img)
		},
	}
	out.AddFlags(cmd.Flags())
	return withMaxMemory(cmd)
}
