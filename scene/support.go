package scene

import (
	"fmt"
	"slices"

	"github.com/metatron-render/metatron/internal/format/gltf"
)

// supported reports whether a file that uses the extension renders as its author meant.
func supported(extension string) bool {
	switch extension {
	case "KHR_lights_punctual", "KHR_mesh_quantization", "KHR_texture_transform", "KHR_xmp", "KHR_xmp_json_ld",
		"EXT_meshopt_compression", "KHR_meshopt_compression", "KHR_draco_mesh_compression", "EXT_texture_webp", "KHR_texture_basisu",
		"EXT_mesh_gpu_instancing", "KHR_node_visibility", "KHR_animation_pointer",
		"KHR_materials_anisotropy", "KHR_materials_clearcoat", "KHR_materials_diffuse_transmission",
		"KHR_materials_dispersion", "KHR_materials_emissive_strength", "KHR_materials_ior",
		"KHR_materials_iridescence", "KHR_materials_pbrSpecularGlossiness", "KHR_materials_sheen",
		"KHR_materials_specular", "KHR_materials_transmission", "KHR_materials_unlit",
		"KHR_materials_variants", "KHR_materials_volume", "KHR_materials_volume_scatter",
		mediumExtension, spectraExtension, lampExtension:
		return true
	}
	return false
}

// checkSupport refuses a file that needs what the renderer lacks, and warns of what it only uses.
func (b *builder) checkSupport() error {
	for _, extension := range b.doc.ExtensionsRequired {
		if !supported(extension) {
			return fmt.Errorf("extensionsRequired: %q is not supported; export the file without it", extension)
		}
	}
	for _, what := range unsupported(b.doc) {
		b.warnings.add("", "not supported, and ignored: "+what)
	}
	return nil
}

// unsupported lists what a file holds that would change its picture but is left out.
func unsupported(doc *gltf.Document) []string {
	list := []string{}
	for _, extension := range slices.Concat(doc.ExtensionsUsed, doc.ExtensionsRequired) {
		if !supported(extension) {
			list = append(list, fmt.Sprintf("extension %q", extension))
		}
	}
	slices.Sort(list)
	return slices.Compact(list)
}
