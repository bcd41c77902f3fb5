package gifanim

import (
	"bytes"
	"image"
	"image/color"
	"image/gif"
	"math"
	"testing"
)

var backdrop = color.NRGBA{245, 240, 232, 255}

// frame has a gradient that stays still at the top, a backdrop in the middle, and changing colours at the bottom.
func frame(n int) (*image.NRGBA, error) {
	picture := image.NewNRGBA(image.Rect(0, 0, 128, 96))
	for y := range 96 {
		for x := range 128 {
			picture.SetNRGBA(x, y, [...]color.NRGBA{{uint8(2 * x), uint8(x + y), 60, 255}, backdrop, {uint8(40 * n), uint8(y), uint8(2 * x), 255}}[y/32])
		}
	}
	return picture, nil
}

func encode(t *testing.T, count int, rate float64) *gif.GIF {
	t.Helper()
	var file bytes.Buffer
	if err := Encode(&file, count, frame, rate); err != nil {
		t.Fatal(err)
	}
	decoded, err := gif.DecodeAll(&file)
	if err != nil || len(decoded.Image) != count {
		t.Fatalf("got %v, want %d frames", err, count)
	}
	return decoded
}

func TestWhatStaysStillDoesNotFlickerAndABackdropIsExact(t *testing.T) {
	frames := encode(t, 4, 24).Image
	for n, picture := range frames {
		for i := range 128 * 32 {
			x, y := i%128, i/128
			if picture.At(x, y) != frames[0].At(x, y) {
				t.Fatalf("frame %d flickers at (%d, %d)", n, x, y)
			}
			if got := picture.At(x, 32+y); got != color.RGBA(backdrop) {
				t.Fatalf("the backdrop of frame %d is %v at (%d, %d)", n, got, x, 32+y)
			}
		}
	}
}

func TestEveryFrameKeepsItsColoursOnAverage(t *testing.T) {
	for n, got := range encode(t, 4, 24).Image {
		want, _ := frame(n)
		var squares float64
		const blocks = 16 * 12
		for block := range blocks {
			var sum [3]float64
			for i := range 64 {
				x, y := block%16*8+i%8, block/16*8+i/8
				a, b := got.At(x, y).(color.RGBA), want.NRGBAAt(x, y)
				sum = [3]float64{sum[0] + float64(a.R) - float64(b.R), sum[1] + float64(a.G) - float64(b.G), sum[2] + float64(a.B) - float64(b.B)}
			}
			squares += (sum[0]*sum[0] + sum[1]*sum[1] + sum[2]*sum[2]) / (3 * 64 * 64)
		}
		if rms := math.Sqrt(squares / blocks); !(rms <= 1) {
			t.Errorf("frame %d is off by %.2f levels, over blocks of 8×8 pixels", n, rms)
		}
	}
}

func TestDelaysAddUpToTheLengthOfTheAnimation(t *testing.T) {
	file, total := encode(t, 6, 24), 0
	for _, delay := range file.Delay {
		total += delay
	}
	if total != 25 || file.LoopCount != 0 {
		t.Errorf("it lasts %d hundredths of a second, with the loop count %d", total, file.LoopCount)
	}
}
