package scene

import (
	"fmt"
	"slices"

	"github.com/metatron-render/metatron/internal/format/gltf"
)

// supported reports whether a file that uses the extension renders as its author meant.
func supported(extension string) bool {
	switch extension {
	case "KHR_lights_punctual", "KHR_mesh_quantization", "KHR_texture_transform",
		"EXT_meshopt_compression", "KHR_meshopt_compression", "KHR_draco_mesh_compression", "EXT_texture_webp", "KHR_texture_basisu",
		"EXT_lights_ies", "EXT_lights_image_based", "EXT_mesh_primitive_restart", "CESIUM_RTC", "MSFT_lod",
		"EXT_mesh_gpu_instancing", "KHR_node_visibility", "KHR_animation_pointer",
		"KHR_materials_anisotropy", "KHR_materials_clearcoat", "KHR_materials_diffuse_transmission",
		"KHR_materials_dispersion", "KHR_materials_emissive_strength", "KHR_materials_ior",
		"KHR_materials_iridescence", "KHR_materials_pbrSpecularGlossiness", "KHR_materials_sheen",
		"KHR_materials_specular", "KHR_materials_transmission", "KHR_materials_unlit",
		"KHR_materials_variants", "KHR_materials_volume", "KHR_materials_volume_scatter",
		mediumExtension, spectraExtension, lampExtension, gltf.ClothExtension:
		return true
	}
	return false
}

// invisible reports whether an extension cannot change a still picture: it holds metadata, sound, physics or the
// rules of picking.
func invisible(extension string) bool {
	switch extension {
	case "KHR_xmp", "KHR_xmp_json_ld", "KHR_node_selectability", "KHR_node_hoverability",
		"EXT_structural_metadata", "EXT_feature_metadata", "EXT_mesh_features", "EXT_instance_features", "EXT_mesh_manifold",
		"AGI_stk_metadata", "FB_geometry_metadata", "FB_ngon_encoding", "GODOT_single_root", "GRIFFEL_bim_data",
		"KHR_audio", "KHR_audio_emitter", "KHR_audio_graph", "MSFT_audio_emitter", "MPEG_audio_spatial", "OMI_audio_emitter",
		"KHR_physics_rigid_bodies", "KHR_implicit_shapes", "KHR_collision_shapes",
		"OMI_collider", "OMI_physics_body", "OMI_physics_shape", "OMI_physics_joint", "OMI_physics_gravity",
		"OMI_link", "OMI_seat", "OMI_spawn_point":
		return true
	}
	return false
}

// redundant reports whether an extension offers textures in another form. A file that does not require it
// also has them in a plain one.
func redundant(extension string) bool {
	switch extension {
	case "EXT_texture_avif", "EXT_texture_astc", "MSFT_texture_dds",
		"MSFT_packing_normalRoughnessMetallic", "MSFT_packing_occlusionRoughnessMetallic":
		return true
	}
	return false
}

// mayBeRequired reports whether a file that requires the extension can be rendered.
func mayBeRequired(extension string) bool { return supported(extension) || invisible(extension) }

// harmless reports whether leaving out one of a file's extensions leaves its picture as it is.
func harmless(doc *gltf.Document, extension string) bool {
	return invisible(extension) || redundant(extension) && !slices.Contains(doc.ExtensionsRequired, extension)
}

// checkSupport refuses a file that needs what the renderer lacks, and warns of what it only uses.
func (b *builder) checkSupport() error {
	for _, extension := range b.doc.ExtensionsRequired {
		if !mayBeRequired(extension) {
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
		if !supported(extension) && !harmless(doc, extension) {
			list = append(list, fmt.Sprintf("extension %q", extension))
		}
	}
	slices.Sort(list)
	return slices.Compact(list)
}
