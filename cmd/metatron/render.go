package main

import (
	"cmp"
	"context"

	"github.com/spf13/cobra"

	"github.com/metatron-render/metatron"
)

func newRender() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "render SCENE",
		Short: "Render a .gltf or .glb file",
		Example: "  metatron render scene.gltf\n" +
			"  metatron render scene.glb -o out.exr -o out.png --size 1920x1080 --spp 256 --env sky.hdr\n" +
			"  metatron render walk.glb --frames 0-47 -o frame_####.png",
		Args: oneScene,
	}
	r := newRequest(cmd.Flags())
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		r.scene = args[0]
		shots, err := r.shots()
		if err != nil {
			return err
		}
		var renderer metatron.Renderer
		progress := newProgress(cmd.ErrOrStderr())
		defer progress.close()
		for i := 0; i < len(shots) && err == nil; i++ {
			err = shots[i].take(cmd.Context(), &renderer, progress.part(i, len(shots)), progress)
		}
		return cmp.Or(err, renderer.Close())
	}
	return cmd
}

// take renders a shot and writes its files.
func (s *shot) take(ctx context.Context, renderer *metatron.Renderer, advance func(float64), messages *progress) error {
	s.options.Progress, s.options.Warn = advance, messages.warn
	img, err := renderer.Render(ctx, s.scene, s.options)
	if err != nil {
		return err
	}
	if err := s.out.write(ctx, img); err != nil {
		return err
	}
	messages.hint(s.out.hint(img))
	return nil
}
