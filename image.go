package metatron

import (
	"cmp"
	"io"
	"slices"

	"github.com/metatron-render/metatron/internal/base/memory"
	"github.com/metatron-render/metatron/internal/format/exr"
	"github.com/metatron-render/metatron/internal/output/aov"
	"github.com/metatron-render/metatron/internal/output/record"
)

// Image is a finished render.
type Image struct {
	Width, Height int
	// Pix holds R, G, B and A for each pixel, by rows from the top left. Colour is linear, in
	// Options.ColorSpace and cd/m², premultiplied by alpha. It is negative where light lies outside the gamut.
	Pix []float32
	// Layers holds the channels of the AOVs, by their names in an EXR file, such as "normal.X".
	Layers map[string][]float32

	Stats Stats
	// Inputs lists the files that the image was made from, and any that were missing.
	Inputs []string

	settings record.Settings
	threads  int // that it was rendered with; 0 if it was read from a file
}

// EXROptions say how to write an EXR file. The zero value is the default.
type EXROptions struct {
	// Half stores colour in 16 bits, which keep three digits and reach 65504.
	Half bool
	// Threads limits the work of compression. If it is 0, the limit is the one that the image was rendered
	// with; an image that was read from files uses every core.
	Threads int
}

var colorChannels = [4]string{"R", "G", "B", "A"}

// WriteEXR writes the image as it is: channels R, G, B and A and its layers, with ZIP compression.
// A shard is always written in full precision.
func (img *Image) WriteEXR(w io.Writer, options EXROptions) error {
	if err := memory.Check("writing the image", exrBytes(img.Width*img.Height, len(colorChannels)+len(img.Layers))); err != nil {
		return err
	}
	return exr.Encode(w, img.asEXR(options.Half && img.settings[record.Shard] == ""), cmp.Or(options.Threads, img.threads))
}

func (img *Image) asEXR(half bool) *exr.Image {
	file := &exr.Image{Width: img.Width, Height: img.Height, Attributes: img.settings, Chromaticities: (*exr.Chromaticities)(img.Chromaticities())}
	for c, name := range colorChannels {
		plane := make([]float32, len(img.Pix)/4)
		for i := range plane {
			plane[i] = img.Pix[4*i+c]
		}
		file.Channels = append(file.Channels, exr.Channel{Name: name, Pixels: plane, Half: half})
	}
	for name, plane := range img.Layers {
		file.Channels = append(file.Channels, exr.Channel{Name: name, Pixels: plane, Half: half && aov.FitsHalf(name)})
	}
	return file
}

// DecodeEXR is the inverse of [Image.WriteEXR]. The image has no Stats or Inputs. The colour of another program's
// file is converted to Rec. 709, and is opaque if the file has no alpha.
func DecodeEXR(data []byte) (*Image, error) {
	file, err := exr.Decode(data, 0)
	if err != nil {
		return nil, err
	}
	pix, err := memory.Make[float32]("the image", 4*file.Width*file.Height)
	if err != nil {
		return nil, err
	}
	img := &Image{Width: file.Width, Height: file.Height, Pix: pix, Layers: map[string][]float32{}, settings: file.Attributes}
	for _, channel := range file.Channels {
		c := slices.Index(colorChannels[:], channel.Name)
		if c < 0 {
			img.Layers[channel.Name] = channel.Pixels
			continue
		}
		for i, value := range channel.Pixels {
			img.Pix[4*i+c] = value
		}
	}
	if file.Attributes[record.Format] == "" {
		err = img.adoptColor(file)
	}
	if err != nil {
		return nil, err
	}
	return img, nil
}

// adoptColor takes the colour of another program's file, which may be grey, in a layer, or have other primaries.
func (img *Image) adoptColor(file *exr.Image) error {
	r, g, b, err := file.RGB()
	opaque := file.Channel("A") == nil
	for i := range r {
		pixel := img.Pix[4*i:]
		pixel[0], pixel[1], pixel[2] = r[i], g[i], b[i]
		if opaque {
			pixel[3] = 1
		}
	}
	return err
}
