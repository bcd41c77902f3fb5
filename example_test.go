package metatron_test

import (
	"bytes"
	"context"
	"fmt"
	"log"
	"os"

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

// Any fs.FS will do, such as an embed.FS or a zip archive.
func ExampleRender_fromFS() {
	options := metatron.DefaultOptions()
	options.Width, options.Samples, options.Device = 32, 4, "cpu"
	options.FS = os.DirFS("testdata")

	img, err := metatron.Render(context.Background(), "cloud.gltf", options)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(img.Inputs)
	// Output: [cloud.gltf cloud.nvdb]
}

func ExampleRender_fromMemory() {
	glb, err := os.ReadFile("testdata/showcase.glb") // or an upload, or an exporter's output
	if err != nil {
		log.Fatal(err)
	}
	options := metatron.DefaultOptions()
	options.Width, options.Samples, options.Device = 32, 4, "cpu"
	options.Data = glb

	img, err := metatron.Render(context.Background(), "upload.glb", options)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%dx%d pixels\n", img.Width, img.Height)
	// Output: 32x18 pixels
}

func ExampleCompare() {
	render := func(seed uint64, light float64) *metatron.Image {
		options := metatron.DefaultOptions()
		options.Width, options.Samples, options.Device = 32, 32, "cpu"
		options.Seed, options.Environment, options.EnvironmentIntensity = seed, "studio", light
		options.AOVs = []string{"variance"} // which lets the verdict allow for noise
		img, err := metatron.Render(context.Background(), "testdata/showcase.glb", options)
		if err != nil {
			log.Fatal(err)
		}
		return img
	}
	reference := render(0, 1)
	for _, test := range []*metatron.Image{render(1, 1), render(1, 2)} {
		verdict, err := metatron.Compare(reference, test, metatron.Limits{})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(verdict.Test, verdict.Same)
	}
	// Output:
	// statistical true
	// statistical false
}
