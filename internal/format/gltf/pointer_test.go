package gltf

import (
	"errors"
	"testing"
)

func TestEditorChangesOnlyItsCopy(t *testing.T) {
	material := DefaultMaterial()
	material.NormalTexture = &TextureInfo{Scale: 1}
	original := &Document{Materials: []Material{material}}
	editor := original.Edit()
	for pointer, values := range map[string][]float32{
		"/materials/0/normalTexture/scale":                  {3},
		"/materials/0/pbrMetallicRoughness/roughnessFactor": {-5},
	} {
		if err := editor.Set(pointer, values); err != nil {
			t.Fatal(err)
		}
	}
	if m := editor.Document.Materials[0]; m.NormalTexture.Scale != 3 || m.PBR.RoughnessFactor != 0 {
		t.Errorf("the copy has %+v", m)
	}
	if m := original.Materials[0]; m.NormalTexture.Scale != 1 || m.PBR.RoughnessFactor != 1 {
		t.Errorf("the original has %+v", m)
	}
	for _, pointer := range []string{"", "/", "/materials/1/alphaCutoff", "/materials/0/normalTexture/index", "/materials/0/emissiveTexture/scale", "/materials"} {
		if err := editor.Set(pointer, []float32{1}); !errors.Is(err, ErrNoProperty) {
			t.Errorf("%q gives %v", pointer, err)
		}
	}
}
