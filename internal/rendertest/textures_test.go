package rendertest

import (
	"image"
	"image/color"
	"math"
	"testing"

	"github.com/metatron-render/metatron/internal/base/vec"
	g "github.com/metatron-render/metatron/internal/format/gltf/gltftest"
)

// tilted is a normal map of one texel, and the normal that it holds.
var (
	tiltedTexel  = color.NRGBA{170, 191, 230, 255}
	tiltedNormal = vec.V3(170, 191, 230).Scale(2.0 / 255).Sub(vec.Splat3(1)).Normalize()
)

// sunOnBumps lights a matte quad that has the tilted map from the direction (1, 2, 3).
func sunOnBumps(s *stage, shape g.Shape, normal vec.Vec3, node ...g.Object) []probe {
	s.front()
	bumps := g.Object{"normalTexture": s.Texture(texels(1, tiltedTexel)), "doubleSided": true}
	s.Place(shape, s.Material(g.Matte(0.5, 0.5, 0.5), bumps), node...)
	s.Light("directional", 10, nil, g.LookAt(vec.V3(1, 2, 3), vec.Vec3{}))
	s.MaxDepth = 1
	return onFloor(10 * float64(normal.Dot(vec.V3(1, 2, 3).Normalize())))
}

func TestTextures(t *testing.T) {
	white, black := color.NRGBA{255, 255, 255, 255}, color.NRGBA{A: 255}
	onEachDevice(t, closedForms{
		"colour is sRGB and the first row is on top": func(s *stage) []probe {
			s.front()
			s.Environment = "1,1,1"
			image := texels(2, color.NRGBA{255, 0, 0, 255}, color.NRGBA{188, 188, 188, 255}, color.NRGBA{0, 124, 231, 255}, black)
			s.quad(g.Matte(1, 1, 1).With(g.PBR(g.Object{"baseColorTexture": s.Texture(image, nearest)})))
			return byQuarter([]float64{1, 0, 0}, grey(0.5029), []float64{0, 0.2016, 0.7991}, grey(0))
		},
		"16 bits are kept": func(s *stage) []probe {
			s.front()
			deep := image.NewGray16(image.Rect(0, 0, 1, 1))
			deep.SetGray16(0, 0, color.Gray16{Y: 100})
			s.quad(g.Glow(1e4, 1e4, 1e4).With(g.Object{"emissiveTexture": s.Texture(deep)}))
			return everywhere(grey(1e4 * 100 / 65535 / 12.92))
		},
		"texels are blended in linear light": func(s *stage) []probe {
			s.front()
			s.quad(g.Glow(1, 1, 1).With(g.Object{"emissiveTexture": s.Texture(texels(2, black, white))}))
			return everywhere(grey(0.5))
		},
		"each wrap mode continues the image its own way": func(s *stage) []probe {
			s.front()
			shape := g.Quad()
			for i := range shape.UVs {
				shape.UVs[i].X = shape.UVs[i].X/2 - 0.75
			}
			for i, wrap := range []int{10497, 33071, 33648} {
				stripes := s.Texture(texels(4, black, white, white, white), nearest, g.Object{"wrapS": wrap})
				s.Place(shape, s.Material(g.Glow(1, 1, 1), g.Object{"emissiveTexture": stripes}), inQuarter(i))
			}
			return byQuarter(grey(1), grey(0), grey(1))
		},
		"a texture can use the second set of coordinates": func(s *stage) []probe {
			s.front()
			stripes := s.Texture(texels(2, black, white), nearest).With(g.Object{"texCoord": 1})
			flipped := g.Quad().UVs
			for i := range flipped {
				flipped[i].X = 1 - flipped[i].X
			}
			mesh := s.Mesh(g.Quad(), s.Material(g.Glow(1, 1, 1), g.Object{"emissiveTexture": stripes}),
				g.Object{"attributes": g.Object{"TEXCOORD_1": s.Accessor(flipped)}})
			s.Node(g.Object{"mesh": mesh})
			return byQuarter(grey(1), grey(0))
		},
		"vertex colours tint the base and its alpha": func(s *stage) []probe {
			s.front()
			s.Environment, s.Transparent = "1,1,1", true
			s.Place(g.Quad().WithColors(vec.V4(0.2, 0.6, 1, 0.5)), s.Material(g.Matte(0.5, 0.5, 0.5), g.Object{"alphaMode": "BLEND"}))
			return everywhere([]float64{0.05, 0.15, 0.25, 0.5})
		},
		"a mask is cut by the texture's alpha": func(s *stage) []probe {
			s.front()
			s.Environment = "1,1,1"
			holes := s.Texture(texels(2, color.NRGBA{A: 127}, color.NRGBA{A: 128}), nearest)
			s.quad(g.Matte(0, 0, 0).With(g.PBR(g.Object{"baseColorTexture": holes}), g.Object{"alphaMode": "MASK"}))
			return byQuarter(grey(1), grey(0))
		},
		"a normal map has red to the right and green up": func(s *stage) []probe {
			return sunOnBumps(s, g.Quad(), tiltedNormal)
		},
		"a normal map works without normals": func(s *stage) []probe {
			return sunOnBumps(s, g.Quad().WithoutNormals(), tiltedNormal)
		},
		"a normal map follows a mirrored node": func(s *stage) []probe {
			return sunOnBumps(s, g.Quad(), tiltedNormal.Mul(vec.V3(-1, 1, 1)), g.Scale(-1, 1, 1))
		},
		"a normal map follows the file's tangents": func(s *stage) []probe {
			shape := g.Quad()
			for range shape.Positions {
				shape.Tangents = append(shape.Tangents, vec.V4(0, 1, 0, -1))
			}
			return sunOnBumps(s, shape, vec.V3(tiltedNormal.Y, tiltedNormal.X, tiltedNormal.Z))
		},
		"bumps are dents from behind": func(s *stage) []probe {
			return sunOnBumps(s, g.Quad(), tiltedNormal.Mul(vec.V3(1, -1, 1)), g.Rotate(yAxis, 180))
		},
		"normals that face away leave no black rims": func(s *stage) []probe {
			s.front()
			s.Environment = "1,1,1"
			steep := g.Object{"normalTexture": s.Texture(texels(1, color.NRGBA{128, 240, 185, 255}))}
			for i, material := range []g.Object{g.Matte(1, 1, 1), g.Metal(1, 1, 1, 0), g.Metal(1, 1, 1, 0.5), g.Plastic(1, 1, 1, 0.2)} {
				s.quad(material.With(steep), inQuarter(i), g.Scale(0.5, 0.5/math.Cos(math.Pi/3), 1), g.Rotate(xAxis, -60))
			}
			probes := byQuarter(grey(1), grey(1), grey(1), grey(1))
			for i := range probes {
				probes[i].tolerance = 0.03
			}
			s.Samples = 1024
			return probes
		},
	}.run)
}
