package bitmap

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"image"
	"image/jpeg"
)

// maxJPEGScans bounds the time that a progressive file can take, since a scan of a few bytes is a
// pass over the whole image. Encoders write about ten.
const maxJPEGScans = 100

func openJPEG(data []byte) (header, error) {
	survey, err := surveyJPEG(data)
	if err != nil {
		return header{}, err
	}
	h := header{leastBytes: survey.blocks / 8} // every block's DC coefficient takes a Huffman code
	config, err := jpeg.DecodeConfig(bytes.NewReader(data))
	// In a scan of one component image/jpeg counts the restart interval in units of several blocks, where
	// T.81 counts single ones. It also knows only the usual sampling factors.
	if survey.subsampled && (survey.restarts && survey.scans > 1 || errors.As(err, new(jpeg.UnsupportedError))) {
		return openJPEGPlanes(data, h)
	}
	if err != nil {
		return header{}, err
	}
	h.width, h.height, h.workingPerTexel = config.Width, config.Height, survey.workingPerTexel()
	h.decode = func() (*Bitmap, error) {
		img, err := jpeg.Decode(bytes.NewReader(data))
		if err != nil {
			return nil, err
		}
		if img, ok := img.(*image.YCbCr); ok {
			return fromYCbCr(img, fullRange), nil
		}
		return fromImage(img)
	}
	return h, nil
}

// jpegSurvey is what the markers of a file tell about it.
type jpegSurvey struct {
	blocks                            int // of 8x8 samples in all components, rounded down
	samplesPerTexel                   int // rounded up
	scans                             int
	progressive, subsampled, restarts bool
}

// surveyJPEG walks the markers (ITU-T T.81, table B.1) to refuse what should not be decoded. What
// is malformed it leaves for image/jpeg to report.
func surveyJPEG(data []byte) (s jpegSurvey, err error) {
	for {
		_, data, _ = bytes.Cut(data, []byte{0xff})
		if len(data) < 3 || data[0] == 0xd9 { // end of image
			return s, nil
		}
		marker := data[0]
		if marker == 0 || marker == 0xff || 0xd0 <= marker && marker <= 0xd8 {
			s.restarts = s.restarts || marker == 0xd0
			continue // a stuffed byte, padding, a restart or the start: none has a segment
		}
		segment := data[1:min(1+int(binary.BigEndian.Uint16(data[1:])), len(data))]
		data = data[1+len(segment):]
		switch marker {
		case 0xc0, 0xc1, 0xc2:
			s.progressive = marker == 0xc2
			s.readFrame(segment)
		case 0xc3, 0xc5, 0xc6, 0xc7:
			return s, unsupportedError("lossless or hierarchical coding")
		case 0xc9, 0xca, 0xcb, 0xcd, 0xce, 0xcf:
			return s, unsupportedError("arithmetic coding")
		case 0xda:
			if s.scans++; s.scans > maxJPEGScans {
				return s, unsupportedError(fmt.Sprintf("more than %d scans", maxJPEGScans))
			}
		}
	}
}

// workingPerTexel counts the planes of samples, and the coefficients that a progressive file builds up.
func (s *jpegSurvey) workingPerTexel() int {
	if s.progressive {
		return (1 + 4) * s.samplesPerTexel
	}
	return s.samplesPerTexel
}

func (s *jpegSurvey) readFrame(segment []byte) {
	const fixedSize, componentSize = 8, 3
	if len(segment) < fixedSize {
		return
	}
	height, width := int(binary.BigEndian.Uint16(segment[3:])), int(binary.BigEndian.Uint16(segment[5:]))
	perUnit, unitWidth, unitHeight := 0, 1, 1
	for c := segment[fixedSize:]; len(c) >= componentSize; c = c[componentSize:] {
		h, v := int(c[1]>>4), int(c[1]&15)
		perUnit, unitWidth, unitHeight = perUnit+h*v, max(unitWidth, h), max(unitHeight, v)
	}
	s.blocks += width * height * perUnit / (64 * unitWidth * unitHeight)
	s.samplesPerTexel = max(s.samplesPerTexel, (perUnit+unitWidth*unitHeight-1)/(unitWidth*unitHeight))
	s.subsampled = unitWidth*unitHeight > 1
}
