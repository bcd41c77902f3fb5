package main

import (
	"cmp"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/metatron-render/metatron"
	"github.com/metatron-render/metatron/internal/base/memory"
	"github.com/metatron-render/metatron/internal/jobs/outfile"
	"github.com/metatron-render/metatron/internal/jobs/request"
	"github.com/metatron-render/metatron/internal/output/tev"
)

func newRender() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "render SCENE",
		Short: "Render a .gltf or .glb file, or standard input for -",
		Example: "  metatron render scene.gltf\n" +
			"  metatron render scene.glb -o out.exr -o out.png --size 1920x1080 --spp 256 --env sky.hdr\n" +
			"  metatron render walk.glb --frames 0-47 -o frame_####.png\n" +
			"  metatron render chair.glb --turntable 48 -o chair.gif",
		Args: oneScene,
	}
	r := request.New(cmd.Flags())
	profiler := newProfiler(cmd.Flags())
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		r.Scene = args[0]
		defer memory.Cap(r.Options.MaxMemory)() // for reading standard input and for writing too
		if err := readSceneIfPiped(cmd, r); err != nil {
			return err
		}
		shots, err := r.Shots()
		for i := 0; i < len(shots) && err == nil; i++ {
			err = outfile.CheckShot(&shots[i])
		}
		if err := cmp.Or(err, profiler.start(cmd, shots)); err != nil {
			return err
		}
		var renderer metatron.Renderer
		err = takeShots(cmd, r, shots, &renderer)
		return cmp.Or(err, renderer.Close(), profiler.finish(cmd))
	}
	return cmd
}

func takeShots(cmd *cobra.Command, r *request.Request, shots []request.Shot, renderer *metatron.Renderer) error {
	progress := newProgress(cmd.ErrOrStderr())
	defer progress.close()
	cmd.SetContext(progress.watchCompiler(cmd.Context()))
	progress.warn(shots[0].Ignored())
	var preview func(*metatron.Image)
	if r.Preview != "" {
		viewer, err := tev.NewViewer(r.Preview, filepath.Base(r.Scene), progress.warn)
		if err != nil {
			return err
		}
		defer viewer.Close()
		preview = func(img *metatron.Image) { viewer.Show(img.Width, img.Height, img.Rec709()) }
	}
	render := renderer.Render
	if len(shots) == 1 {
		render = metatron.Render // which keeps less in memory
	}
	var meter outfile.SequenceMeter
	reel := outfile.Reel{Length: len(shots)}
	for i, shot := range shots {
		warning, err := meter.Expose(cmd.Context(), renderer, &shot, progress.warn)
		if err != nil {
			return err
		}
		shot.Options.Progress, shot.Options.Warn, shot.Options.Preview = progress.part(i, len(shots)), progress.warn, preview
		var hinter outfile.Hinter
		hinter.Listen(&shot, &shot.Options)
		if i+1 < len(shots) {
			renderer.Hint(shots[i+1].Scene, shots[i+1].Options)
		}
		img, err := render(cmd.Context(), shot.Scene, shot.Options)
		if err != nil {
			return err
		}
		if shot.First == nil {
			warning = outfile.MeterIfBlownOut(&shot.Outputs, img)
		}
		if err := cmp.Or(outfile.Write(cmd.Context(), &shot.Outputs, img), reel.Add(&shot.Outputs, img)); err != nil {
			return err
		}
		progress.warn(warning)
		progress.hint(hinter.Hint(&shot.Outputs, img))
	}
	return reel.Write(cmd.Context(), &shots[0].Outputs)
}
