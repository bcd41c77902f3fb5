package pngtext

import (
	"bytes"
	"encoding/binary"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"slices"
	"testing"
)

func TestAnAnimationHoldsEachFrameExactly(t *testing.T) {
	colors := []color.NRGBA{{10, 20, 30, 255}, {0, 0, 0, 128}, {70, 80, 90, 255}} // only one needs alpha
	var file bytes.Buffer
	err := EncodeAnimation(&file, len(colors), func(i int) (*image.NRGBA, error) {
		picture := image.NewNRGBA(image.Rect(0, 0, 5, 3))
		draw.Draw(picture, picture.Rect, image.NewUniform(colors[i]), image.Point{}, draw.Src)
		return picture, nil
	}, 29.97)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := png.Decode(bytes.NewReader(file.Bytes())); err != nil {
		t.Fatalf("it is no PNG: %v", err)
	}

	header := file.Next(headerSize)
	var got []color.NRGBA
	var numbers []uint32
	for file.Len() > 0 {
		length := int(binary.BigEndian.Uint32(file.Next(4)))
		kind, data := string(file.Next(4)), file.Next(length + 4)[:length]
		if kind == "fcTL" || kind == "fdAT" {
			numbers, data = append(numbers, binary.BigEndian.Uint32(data)), data[4:]
		}
		switch kind {
		case "acTL":
			if string(data) != words(3, 0) {
				t.Errorf("acTL is % x", data)
			}
		case "fcTL":
			if string(data) != words(5, 3, 0, 0, 1000<<16|29970)+"\x00\x00" {
				t.Errorf("fcTL is % x", data)
			}
		case "IDAT", "fdAT":
			still, err := png.Decode(bytes.NewReader(appendChunk(appendChunk(bytes.Clone(header), "IDAT", string(data)), "IEND", "")))
			if err != nil {
				t.Fatal(err)
			}
			got = append(got, still.At(4, 2).(color.NRGBA))
		}
	}
	if !slices.Equal(got, colors) || !slices.Equal(numbers, []uint32{0, 1, 2, 3, 4}) {
		t.Errorf("the frames are %v, in chunks numbered %v", got, numbers)
	}
}
