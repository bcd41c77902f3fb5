package compare

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/metatron-render/metatron/internal/base/files"
	"github.com/metatron-render/metatron/internal/base/memory"
	"github.com/metatron-render/metatron/internal/color/tonemap"
	"github.com/metatron-render/metatron/internal/format/bitmap"
	"github.com/metatron-render/metatron/internal/format/exr"
	"github.com/metatron-render/metatron/internal/format/exr/half"
	"github.com/metatron-render/metatron/internal/format/pngtext"
)

// Read reads an EXR or PNG file, whichever its content says it is. Errors name the file.
func Read(path string) (*Image, error) {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s: not a regular file", path)
	}
	data, err := files.ReadFile(path)
	if err != nil {
		return nil, err
	}
	img, err := Decode(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return img, nil
}

// Decode is [Read] for the content of a file.
func Decode(data []byte) (*Image, error) {
	switch {
	case bytes.HasPrefix(data, []byte("\x76\x2f\x31\x01")):
		file, err := exr.Decode(data, 0)
		if err != nil {
			return nil, err
		}
		return FromEXR(file)
	case bytes.HasPrefix(data, []byte("\x89PNG")):
		return decodePNG(data)
	case bytes.HasPrefix(data, []byte("version https://git-lfs.")):
		return nil, errors.New("a Git LFS pointer in place of the image: run `git lfs pull`")
	}
	return nil, errors.New("not an EXR or PNG image")
}

// FromEXR is [Read] for a decoded file, whose list of channels it may change.
func FromEXR(file *exr.Image) (*Image, error) {
	img, err := fromChannels(file)
	noisy, denoised := noisyPlanes(file.Channel)
	if err != nil || !denoised {
		return img, err
	}
	// Only the pixels as rendered are unbiased, and only their variance is known.
	for i, channel := range file.Channels {
		if c := strings.Index(channelNames, channel.Name); c >= 0 && len(channel.Name) == 1 {
			file.Channels[i].Pixels = noisy[c]
		}
	}
	raw, err := fromChannels(file)
	if err == nil {
		raw.denoised = img
	}
	return raw, err
}

func fromChannels(file *exr.Image) (*Image, error) {
	r, g, b, err := file.RGB()
	if err != nil {
		return nil, err
	}
	if err := memory.Check("reading the image", convertBytes*len(r)); err != nil {
		return nil, err
	}
	// One of our own is converted last, with its variance.
	own := file.Chromaticities != nil && file.Channel("variance.R") != nil && file.Channel("R") != nil && file.Channel("G") != nil && file.Channel("B") != nil
	if own {
		r, g, b = file.Channel("R"), file.Channel("G"), file.Channel("B")
	}
	a := file.Channel("A")
	if a == nil {
		a = slices.Repeat([]float32{1}, len(r))
	}
	img := &Image{Width: file.Width, Height: file.Height, mean: [4][]float32{r, g, b, a}}
	img.findSampling(file.Attributes)
	if file.Attributes["metatron/transparent"] == "true" {
		img.transmittance = [3][]float32{file.Channel("transmittance.R"), file.Channel("transmittance.G"), file.Channel("transmittance.B")}
	}
	img.half = allHalves(r) && allHalves(g) && allHalves(b)
	if img.findLayers(file.Channel); own {
		img.toRec709((*[4][2]float32)(file.Chromaticities))
	}
	return img, nil
}

func allHalves(plane []float32) bool {
	return !slices.ContainsFunc(plane, func(v float32) bool { return half.ToFloat(half.FromFloat(v)) != v })
}

func decodePNG(data []byte) (*Image, error) {
	file, err := bitmap.Decode(data)
	if err != nil {
		return nil, err
	}
	if err := memory.Check("reading the image", convertBytes*file.Width*file.Height); err != nil {
		return nil, err
	}
	white, level := math.MaxUint8, func(i, c int) int { return int(uint8(file.Texels[i] >> (8 * c))) }
	if file.Wide {
		white, level = math.MaxUint16, func(i, c int) int { return int(uint16(file.Texels[2*i+c/2] >> (16 * (c % 2)))) }
	}
	settings := pngtext.Decode(data)
	img := fromPicture(file.Width, file.Height, displayOf(settings), white, level)
	img.findSampling(settings)
	if settings["metatron/denoise"] == "true" {
		img.denoised = img
	}
	return img, nil
}

func (img *Image) findSampling(settings map[string]string) {
	samples, _ := strconv.Atoi(settings["metatron/spp"])
	img.samples, img.adaptive = max(samples, 0), settings["metatron/noise"] != ""
	img.Settings = settings
}

// displayOf returns the tone mapping that a file records, or the default.
func displayOf(settings map[string]string) tonemap.Display {
	display := tonemap.Display{Tonemap: settings["metatron/tonemap"], AutoExposure: settings["metatron/auto-exposure"] == "true"}
	display.Exposure, _ = strconv.ParseFloat(settings["metatron/exposure"], 64)
	display.Backdrop, display.Dither = settings["metatron/backdrop"], settings["metatron/dither"] == "true"
	if display.Check() != nil {
		return tonemap.Display{}
	}
	return display
}
