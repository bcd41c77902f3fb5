package main

import (
	"context"
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/metatron-render/metatron"
	"github.com/metatron-render/metatron/internal/base/files"
	"github.com/metatron-render/metatron/internal/format/exr"
	"github.com/metatron-render/metatron/internal/regress/compare"
)

// shot is one render of a scene.
type shot struct {
	albedo        float64 // scales the subject's
	samples, seed int
	device        string
}

// studio renders shots, and keeps them in a folder.
type studio struct {
	folder   string
	renderer metatron.Renderer
}

func (s *studio) image(sc scene, sh shot) (*compare.Image, error) {
	b := corner(sh.albedo)
	sc.furnish(b)
	glb, err := b.GLB()
	if err != nil {
		return nil, err
	}
	stem := filepath.Join(s.folder, fmt.Sprintf("%.6x", sha256.Sum256(append(glb, sc.environment...))))
	path := fmt.Sprintf("%s-%s-%d-%d.exr", stem, sh.device, sh.samples, sh.seed)
	if _, err := os.Stat(path); err == nil {
		return compare.Read(path)
	}

	options := metatron.DefaultOptions()
	options.Width, options.Height, options.AOVs = 96, 96, []string{"variance"}
	options.Samples, options.Seed, options.Device, options.Environment = sh.samples, uint64(sh.seed), sh.device, sc.environment
	if sh.seed%2 == 1 { // images this small would not learn by themselves
		options.Learning = "on"
	}
	if sc.environment == sunMap {
		options.Environment = filepath.Join(s.folder, sunMap)
		if err := files.Write(files.Output{Path: options.Environment, Write: writeSunMap}); err != nil {
			return nil, err
		}
	}
	if err := b.Save(stem + ".glb"); err != nil {
		return nil, err
	}
	img, err := s.renderer.Render(context.Background(), stem+".glb", options)
	if err != nil {
		return nil, err
	}
	write := func(w io.Writer) error { return img.WriteEXR(w, metatron.EXROptions{}) }
	if err := files.Write(files.Output{Path: path, Write: write}); err != nil {
		return nil, err
	}
	return compare.Read(path)
}

const sunMap = "sun.exr"

// writeSunMap writes a dim sky with a sun of one texel, about a degree wide.
func writeSunMap(w io.Writer) error {
	const width, height = 256, 128
	sky := slices.Repeat([]float32{0.2}, width*height)
	sky[32*width+168] = 8000
	return exr.Encode(w, &exr.Image{Width: width, Height: height, Channels: []exr.Channel{{Name: "Y", Pixels: sky}}}, 0)
}
