// Command scenegen writes the project's own scenes into the folder that it is given.
package main

import (
	"log"
	"os"
	"path/filepath"

	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
)

//go:generate go run . ../../../testdata

func main() {
	for name, build := range map[string]func(*g.Builder){
		"showcase.glb":  showcase,
		"materials.glb": materials,
		"metals.glb":    metals,
		"cloud.gltf":    cloud,
		"shore.glb":     shore,
		"gem.glb":       gem,
		"prism.glb":     prism,
		"goblet.glb":    goblet,
		"teapot.glb":    teapot,
		"perfume.glb":   perfume,
		"chess.glb":     chess,
		"drape.glb":     drape,
		"top.glb":       top,
	} {
		b := g.New()
		build(b)
		if err := b.Save(filepath.Join(os.Args[1], name)); err != nil {
			log.Fatal(err)
		}
	}
}
