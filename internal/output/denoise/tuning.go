package denoise

import "math"

var (
	guideSmoothing float32 = 0.5
	assumedShare   float32 = 0.5
	assumedChroma  float32 = 0.1
	shareRadius    float32 = 3
	typicalRadius  float32 = 5
	varianceScale  float32 = 1
	sharePower     float32 = 0.2
	ownShare       float32 = 1
	priorWeight    float32 = 0.02
	albedoFloor    float32 = 0.2
	uncovered      float32 = 0.5
	darkest        float32 = 0.05
	toleranceK     float32 = 0.05
	spatialPad     float32 = 1
	minK           float32 = 2
	testK          float32 = 12
	normalK        float32 = 0.5
	albedoK        float32 = 0
	ridgeFloor     float32 = 0.0001
	ridgePlace     float32 = 10
	ridgeAlbedo    float32 = 1
	ridgeNormal    float32 = 1
	negligible     float32 = 0.05
	leverageK      float32 = 1
	sizePower      float32 = 0.5
	fitPower       float32 = 1
	fitK           float32 = 1
	sureK          float32 = 1.3
	sureC          float32 = 1.3
	brightK        float32 = 0.001
	typicalK       float32 = 1
	guardK         float32 = 16
	chromaFollow   float32 = 0
	r0             float32 = 2
	s0             float32 = 2
	c0             float32 = 1
	k0             float32 = 3
	r1             float32 = 5
	s1             float32 = 4
	c1             float32 = 1
	k1             float32 = 5
	r2             float32 = 11
	s2             float32 = 8
	c2             float32 = 3
	k2             float32 = 3
	r3             float32 = 24
	s3             float32 = 18
	c3             float32 = 6
	k3             float32 = 3
	nscales        float32 = 4
)
var scales []scale
var ridges [8]float32

func init() {
	scales = []scale{{int(r0), int(s0), int(c0), int(k0)}, {int(r1), int(s1), int(c1), int(k1)}, {int(r2), int(s2), int(c2), int(k2)}, {int(r3), int(s3), int(c3), int(k3)}}[:int(nscales)]
	ridges = [8]float32{ridgePlace, ridgePlace, ridgeAlbedo, ridgeAlbedo, ridgeAlbedo, ridgeNormal, ridgeNormal, ridgeNormal}
}
func pow(a, b float32) float32 { return float32(math.Pow(float64(a), float64(b))) }
