package gltf_test

import (
	"testing"

	"github.com/google/go-cmp/cmp/cmpopts"
)

func TestTransform(t *testing.T) {
	tests := []struct {
		name, node string
		want       [16]float64
	}{
		{"is the identity by default", ``, [16]float64{0: 1, 5: 1, 10: 1, 15: 1}},
		{
			"scales, then rotates by the normalized quaternion, then translates",
			`"scale": [2, 3, 4], "rotation": [1, 1, 1, 1], "translation": [5, 6, 7]`,
			[16]float64{0, 2, 0, 0, 0, 0, 3, 0, 4, 0, 0, 0, 5, 6, 7, 1},
		},
		{
			"prefers the matrix",
			`"scale": [9, 9, 9], "matrix": [2,0,0,0, 0,2,0,0, 0,0,2,0, 1,2,3,1]`,
			[16]float64{2, 0, 0, 0, 0, 2, 0, 0, 0, 0, 2, 0, 1, 2, 3, 1},
		},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			d := must(openBytes(t, text(`"nodes": [{`+test.node+`}]`)))
			wantEqual(t, d.Nodes[0].Transform(), test.want, cmpopts.EquateApprox(0, 1e-12))
		})
	}
}

func TestRoots(t *testing.T) {
	const nodes, scenes = `"nodes": [{}, {}, {"children": [3]}, {}]`, `, "scenes": [{"nodes": [0]}, {"nodes": [1]}]`
	tests := []struct {
		name, members string
		want          []int
	}{
		{"are those of the default scene", nodes + scenes + `, "scene": 1`, []int{1}},
		{"or of the first", nodes + scenes, []int{0}},
		{"or all nodes without a parent", nodes, []int{0, 1, 2}},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			wantEqual(t, must(openBytes(t, text(test.members))).Roots(), test.want)
		})
	}
}
