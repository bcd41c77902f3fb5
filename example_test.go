package metatron_test

import (
	"bytes"
	"context"
	"fmt"
	"log"

	"github.com/metatron-render/metatron"
)

func Example() {
	options := metatron.DefaultOptions()
	options.Width, options.Samples, options.Device = 160, 4, "cpu"

	img, err := metatron.Render(context.Background(), "testdata/showcase.glb", options)
	if err != nil {
		log.Fatal(err)
	}
	var picture bytes.Buffer // or a file
	if err := img.WritePNG(&picture, metatron.Display{Exposure: 0.5}); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%dx%d pixels from %d paths\n", img.Width, img.Height, img.Stats.Paths)
	// Output: 160x90 pixels from 57600 paths
}
