package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/metatron-render/metatron"
	"github.com/metatron-render/metatron/internal/base/files"
	"github.com/metatron-render/metatron/internal/jobs/outfile"
	"github.com/metatron-render/metatron/internal/jobs/request"
)

func newDenoise() *cobra.Command {
	var out request.Outputs
	cmd := &cobra.Command{
		Use:   "denoise IN.exr -o OUT",
		Short: "Remove the noise from a finished render",
		Example: "  metatron render scene.glb -o in.exr --aov albedo,normal,variance,error,guide_error\n" +
			"  metatron denoise in.exr -o out.exr -o out.png",
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) != 1 || len(out.Images) == 0 {
				return errors.New("denoise takes one .exr file and -o; see metatron denoise --help")
			}
			if err := outfile.Check(&out, args[0]); err != nil {
				return err
			}
			img, err := readEXR(args[0])
			if err == nil {
				err = img.Denoise(cmd.Context())
			}
			if err != nil {
				return fmt.Errorf("%s: %w", args[0], err)
			}
			newProgress(cmd.ErrOrStderr()).warn(outfile.MeterIfBlownOut(&out, img))
			return outfile.Write(cmd.Context(), &out, img)
		},
	}
	out.AddFlags(cmd.Flags())
	return withMaxMemory(cmd)
}

// readEXR leaves the path out of its errors.
func readEXR(path string) (*metatron.Image, error) {
	data, err := files.ReadFile(path)
	if err != nil {
		return nil, errors.Unwrap(err)
	}
	return metatron.DecodeEXR(data)
}
