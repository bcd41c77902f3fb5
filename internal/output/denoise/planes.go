package denoise

import "github.com/metatron-render/metatron/internal/base/vec"

// planes are the channels of a layer.
type planes [][]float32

// planes returns the channels of a layer that the letters name, or nil if any is missing.
func (img *Image) planes(layer, letters string) planes {
	var found planes
	for _, letter := range letters {
		plane := img.Layers[layer+"."+string(letter)]
		if plane == nil {
			return nil
		}
		found = append(found, plane)
	}
	return found
}

// addPlanes gives the image a new layer of zeros.
func (img *Image) addPlanes(layer, letters string) planes {
	for _, letter := range letters {
		img.Layers[layer+"."+string(letter)] = make([]float32, img.Width*img.Height)
	}
	return img.planes(layer, letters)
}

// at returns three channels of a pixel, or one channel three times. What is not finite is zero.
func (p planes) at(i int) vec.Vec3 {
	var v vec.Vec3
	if len(p) == 1 {
		v = vec.Splat3(p[0][i])
	} else {
		v = vec.V3(p[0][i], p[1][i], p[2][i])
	}
	if !v.IsFinite() {
		return vec.Vec3{}
	}
	return v
}

// reader returns [planes.at] as a function, or nil if there are no planes.
func (p planes) reader() func(i int) vec.Vec3 {
	if p == nil {
		return nil
	}
	return p.at
}
