package gltf_test

import "testing"

func TestOpenRefuses(t *testing.T) {
	// One buffer and one view of 12 bytes: a 9 and zeros.
	const buffer = `"buffers": [{"byteLength": 12, "uri": "data:;base64,CQAAAAAAAAAAAAAA"}],`
	const view = buffer + `"bufferViews": [{"buffer": 0, "byteLength": 12}],`
	accessor := func(fields string) string {
		return view + `"accessors": [{"type": "SCALAR", "componentType": 5126, ` + fields + `}]`
	}
	sparse := func(count, indexType, valueOffset string) string {
		return accessor(`"count": 3, "sparse": {"count": ` + count + `, "indices": {"bufferView": 0, "componentType": ` + indexType +
			`}, "values": {"bufferView": 0, "byteOffset": ` + valueOffset + `}}`)
	}
	primitive := func(fields string) string {
		return `"accessors": [{"type": "VEC3", "componentType": 5126, "count": 3}, {"type": "VEC3", "componentType": 5126, "count": 4},
			{"type": "SCALAR", "componentType": 5126, "count": 3}], "meshes": [{"primitives": [{` + fields + `}]}]`
	}
	camera := func(kind, fields string) string {
		return `"cameras": [{"type": "` + kind + `", "` + kind + `": {` + fields + `}}]`
	}
	light := func(fields string) string {
		return `"extensions": {"KHR_lights_punctual": {"lights": [{` + fields + `}]}}`
	}

	tests := []struct{ name, members, want string }{
		{"a wrong type", "\n" + `"nodes": [{}, {"mesh": "a"}]`, `line 2, column 24: nodes[1].mesh: want a number, found "a"`},
		{"a negative index", `"nodes": [{"mesh": -1}]`, "nodes[0].mesh: want a whole number"},
		{"a fractional index", `"scene": 0.5`, "scene: want a whole number"},
		{"a short vector", `"nodes": [{"scale": [1,` + "\n" + `2]}]`, "nodes[0].scale: want 3 numbers, found [1, 2]"},
		{"a long vector", `"nodes": [{"scale": [1, 2, 3, 4]}]`, "want 3 numbers"},
		{"null in a vector", `"nodes": [{"scale": [1, null, 3]}]`, "nodes[0].scale[1]: want a number"},
		{"a number beyond float32", `"nodes": [{"scale": [1, 1e39, 3]}]`, "fits a 32-bit float"},
		{"a missing member", `"accessors": [{"type": "VEC3", "count": 1}]`, "accessors[0]: componentType is missing"},

		{"a missing scene", `"scene": 0`, "scene: index 0 is past 0 scenes"},
		{"a missing root", `"scenes": [{"nodes": [0]}]`, "scenes[0].nodes[0]: index 0 is past 0 nodes"},
		{"a missing child", `"nodes": [{"children": [2, 1]}, {}]`, "nodes[0].children[0]: index 2 is past 2 nodes"},
		{"a missing mesh", `"nodes": [{"mesh": 0}]`, "past 0 meshes"},
		{"a missing camera", `"nodes": [{"camera": 0}]`, "past 0 cameras"},
		{"a missing skin", `"nodes": [{"skin": 0}]`, "past 0 skins"},
		{"a missing light", `"nodes": [{"extensions": {"KHR_lights_punctual": {"light": 0}}}]`, "past 0 lights"},
		{"a missing image", `"textures": [{"source": 0}]`, "past 0 images"},
		{"a missing sampler", `"textures": [{"sampler": 0}]`, "past 0 samplers"},
		{"a missing image view", `"images": [{"bufferView": 0}]`, "past 0 bufferViews"},
		{"a missing buffer", `"bufferViews": [{"buffer": 0, "byteLength": 1}]`, "past 0 buffers"},
		{"a missing material", primitive(`"attributes": {}, "material": 0`), "past 0 materials"},
		{"a missing accessor", primitive(`"attributes": {"A\nB": 3}`), `meshes[0].primitives[0].attributes.A\nB: index 3 is past 3 accessors`},
		{
			"a missing texture in an extension",
			`"materials": [{"extensions": {"KHR_materials_specular": {"specularTexture": {"index": 0}}}}]`,
			"materials[0].extensions.KHR_materials_specular.specularTexture.index: index 0 is past 0 textures",
		},

		{"a node that is its own child", `"nodes": [{"children": [0]}]`, "nodes[0]: is its own ancestor"},
		{"a cycle with a tail", `"nodes": [{}, {"children": [2, 0]}, {"children": [1]}]`, "nodes[1]: is its own ancestor"},
		{"two parents", `"nodes": [{"children": [2]}, {"children": [2]}, {}]`, "nodes[2]: is a child of both nodes[0] and nodes[1]"},
		{"a child as a root", `"nodes": [{"children": [1]}, {}], "scenes": [{"nodes": [1]}]`, "scenes[0]: nodes[1] is not a root"},
		{"a repeated root", `"nodes": [{}], "scenes": [{"nodes": [0, 0]}]`, "listed twice"},
		{"a zero rotation", `"nodes": [{"rotation": [0, 0, 0, 0]}]`, "nodes[0]: rotation is a zero quaternion"},
		{"a matrix by rows", `"nodes": [{"matrix": [1,0,0,5, 0,1,0,0, 0,0,1,0, 0,0,0,1]}]`, "by columns"},

		{"a buffer without data", `"buffers": [{"byteLength": 1}]`, "buffers[0]: has no uri"},
		{"a short buffer", `"buffers": [{"byteLength": 9e15, "uri": "data:,ab"}]`, "it has 2 of 9000000000000000 bytes"},
		{"a view past its buffer", buffer + `"bufferViews": [{"buffer": 0, "byteLength": 12, "byteOffset": 1}]`, "bufferViews[0]: 12 bytes at offset 1"},
		{"an accessor past its view", accessor(`"bufferView": 0, "count": 3, "byteOffset": 1`), "accessors[0]: 3 elements at offset 1"},
		{"an empty accessor past its view", accessor(`"bufferView": 0, "count": 0, "byteOffset": 13`), "do not fit"},
		{"a huge count of zeros", accessor(`"count": 4e8`), "the accessors would take 1.5 GiB"},
		{"a count past the limit", accessor(`"count": 4e9`), "accessors[0]: count 4000000000 is past the limit"},
		{
			"a size that wraps around",
			buffer + `"bufferViews": [{"buffer": 0, "byteLength": 12, "byteStride": 1099511627776}],
				"accessors": [{"type": "SCALAR", "componentType": 5126, "bufferView": 0, "count": 16777217}]`,
			"do not fit",
		},
		{
			"a stride within an element",
			buffer + `"bufferViews": [{"buffer": 0, "byteLength": 12, "byteStride": 4}],
				"accessors": [{"type": "VEC2", "componentType": 5126, "bufferView": 0, "count": 2}]`,
			"overlap",
		},
		{"an unknown element type", accessor(`"count": 1, "type": "VEC5"`), `accessors[0].type: "VEC5" is not one of`},
		{"an unknown component type", accessor(`"count": 1, "componentType": 5124`), "5124 is not one of"},
		{"sparse indices past their view", sparse("13", "5121", "0"), "sparse indices: 13 elements"},
		{"sparse values past their view", sparse("1", "5121", "9"), "sparse values: 1 elements"},
		{"sparse indices of floats", sparse("1", "5126", "0"), "not an unsigned integer"},
		{"a sparse index past the count", sparse("1", "5121", "0"), "accessors[0]: sparse index 9 is past 3 elements"},

		{"scalar positions", primitive(`"attributes": {"POSITION": 2}`), `meshes[0].primitives[0]: attribute "POSITION": type is SCALAR, want VEC3`},
		{"UVs of three components", primitive(`"attributes": {"TEXCOORD_1": 0}`), "want VEC2"},
		{"unequal attributes", primitive(`"attributes": {"POSITION": 0, "NORMAL": 1}`), `"NORMAL" has 4 elements, but POSITION has 3`},
		{"indices of floats", primitive(`"attributes": {"POSITION": 0}, "indices": 2`), "not an unsigned integer"},
		{"indices of vectors", primitive(`"attributes": {"POSITION": 0}, "indices": 0`), "want SCALAR"},
		{"an unknown mode", primitive(`"attributes": {}, "mode": 7`), "mode: 7 is not one of"},

		{"an unknown alpha mode", `"materials": [{"alphaMode": "ADD"}]`, `"ADD" is not one of [OPAQUE MASK BLEND]`},
		{"an unknown wrap", `"samplers": [{"wrapT": 1}]`, "samplers[0].wrapT"},
		{"an unknown filter", `"samplers": [{"magFilter": 1}]`, "samplers[0].magFilter"},
		{"an image without data", `"images": [{}]`, "images[0]: has neither"},

		{"an unknown camera", camera("fisheye", ""), `type "fisheye"`},
		{"a camera without its projection", `"cameras": [{"type": "perspective"}]`, "cameras[0]: perspective is missing"},
		{"a field of view in degrees", camera("perspective", `"yfov": 40`), "cameras[0].perspective: yfov 40"},
		{"no field of view", camera("perspective", `"yfov": 0`), "yfov 0"},
		{"a negative aspect", camera("perspective", `"yfov": 1, "aspectRatio": -1`), "aspectRatio -1"},
		{"crossed clipping planes", camera("perspective", `"yfov": 1, "znear": 2, "zfar": 1`), "zfar 1 is not beyond"},
		{"no magnification", camera("orthographic", `"xmag": 1, "ymag": 0`), "must not be 0"},
		{"an unknown light", light(`"type": "area"`), `lights[0].type: "area"`},
		{"a negative intensity", light(`"type": "point", "intensity": -1`), "intensity -1"},
		{"a negative range", light(`"type": "point", "range": -1`), "range -1"},
		{"a cone in degrees", light(`"type": "spot", "spot": {"outerConeAngle": 45}`), "outerConeAngle 45"},
		{"crossed cones", light(`"type": "spot", "spot": {"innerConeAngle": 1}`), "innerConeAngle 1"},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			_, err := openBytes(t, text(test.members))
			wantError(t, err, test.want)
		})
	}
}
