package bitmap

import (
	"errors"
	"fmt"
	"image/jpeg"
	"image/png"

	"github.com/metatron-render/metatron/internal/format/ktx2"
)

// format is a kind of file that can be decoded.
type format struct {
	name, mime string
	open       func(data []byte) (header, error)
}

// identify tells a file's format by its first bytes, or says what it is instead.
func identify(data []byte) (format, error) {
	has := func(offset int, magic string) bool {
		return len(data) >= offset+len(magic) && string(data[offset:][:len(magic)]) == magic
	}
	const known = "PNG, JPEG, WebP or KTX2"
	var other string
	switch {
	case has(0, "\x89PNG"):
		return format{"PNG", "image/png", openPNG}, nil
	case has(0, "\xff\xd8"):
		return format{"JPEG", "image/jpeg", openJPEG}, nil
	case has(0, "RIFF") && has(8, "WEBP"):
		return format{"WebP", "image/webp", openWebP}, nil
	case has(0, ktx2.Magic):
		return format{"KTX2", "image/ktx2", openKTX2}, nil

	case len(data) == 0:
		return format{}, errors.New("the image is empty")
	case has(0, "version https://git-lfs."):
		return format{}, errors.New("a Git LFS pointer in place of the image: run `git lfs pull`")
	case has(4, "ftypavif"), has(4, "ftypavis"):
		other = "AVIF"
	case has(0, "DDS "):
		other = "DDS"
	case has(0, "GIF8"):
		other = "GIF"
	case has(0, "BM"):
		other = "BMP"
	case has(0, "\xabKTX 11\xbb"):
		other = "KTX1"
	case has(0, "II*\x00"), has(0, "MM\x00*"):
		other = "TIFF"
	default:
		return format{}, errors.New("not a " + known + " image")
	}
	return format{}, fmt.Errorf("%s images are not supported: convert it to %s", other, known)
}

// unsupportedError names a feature that a valid file may have, and that is not decoded.
type unsupportedError string

func (e unsupportedError) Error() string { return "unsupported: " + string(e) }

// explain names the format in an error, and calls the file broken only if it is.
func (f format) explain(err error) error {
	switch {
	case errors.Is(err, ktx2.ErrMalformed), errors.Is(err, ktx2.ErrUnsupported), // these say which
		errors.As(err, new(unsupportedError)),
		errors.As(err, new(png.UnsupportedError)),
		errors.As(err, new(jpeg.UnsupportedError)):
		return fmt.Errorf("%s image: %w", f.name, err)
	}
	return fmt.Errorf("broken %s: %w", f.name, err)
}
