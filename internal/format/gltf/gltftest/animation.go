package gltftest

// Animate adds a channel with linear keys to the first animation, which it makes if there is none. path is such as
// "translation".
func (b *Builder) Animate(node int, path string, times []float32, values any) {
	if len(b.arrays["animations"]) == 0 {
		b.Add("animations", Object{"channels": []Object{}, "samplers": []Object{}})
	}
	animation := b.At("animations", 0)
	samplers := animation["samplers"].([]Object)
	animation["channels"] = append(animation["channels"].([]Object), Object{"sampler": len(samplers), "target": Object{"node": node, "path": path}})
	animation["samplers"] = append(samplers, Object{"input": b.Accessor(times), "output": b.Accessor(values)})
}
