"""Runs in Blender 4.3: has Cycles estimate the same image as metatron, for the job given as JSON."""

import json
import sys
from typing import Any

import bpy


def make_lambertian(material: bpy.types.Material) -> None:
    """Rebuilds a matte material, since the Principled BSDF's diffuse part is not Lambertian."""
    nodes, links = material.node_tree.nodes, material.node_tree.links
    principled = nodes["Principled BSDF"]

    def feed(socket: bpy.types.NodeSocket, name: str) -> None:
        source = principled.inputs[name]
        if source.is_linked:
            links.new(source.links[0].from_socket, socket)
        else:
            socket.default_value = source.default_value

    glows = principled.inputs["Emission Strength"].default_value > 0 and any(principled.inputs["Emission Color"].default_value[:3])
    shader = nodes.new("ShaderNodeEmission" if glows else "ShaderNodeBsdfDiffuse")
    feed(shader.inputs["Color"], "Emission Color" if glows else "Base Color")
    if glows:
        feed(shader.inputs["Strength"], "Emission Strength")
    if principled.inputs["Alpha"].is_linked:
        cutout = nodes.new("ShaderNodeMixShader")
        feed(cutout.inputs[0], "Alpha")
        links.new(nodes.new("ShaderNodeBsdfTransparent").outputs[0], cutout.inputs[1])
        links.new(shader.outputs[0], cutout.inputs[2])
        shader = cutout
    links.new(shader.outputs[0], nodes["Material Output"].inputs["Surface"])


def make_world(environment: str) -> bpy.types.World:
    world = bpy.data.worlds.new("environment")
    world.use_nodes = True
    color = world.node_tree.nodes["Background"].inputs["Color"]
    color.default_value = (0, 0, 0, 1)
    if environment:
        texture = world.node_tree.nodes.new("ShaderNodeTexEnvironment")
        texture.image = bpy.data.images.load(environment)
        world.node_tree.links.new(texture.outputs["Color"], color)
    return world


def render(job: dict[str, Any]) -> None:
    bpy.ops.wm.read_factory_settings(use_empty=True)
    bpy.ops.import_scene.gltf(filepath=job["Scene"])
    for material in bpy.data.materials:
        if material.name.startswith("matte"):
            make_lambertian(material)

    scene = bpy.context.scene
    scene.world = make_world(job["Environment"])
    scene.camera = next(item for item in scene.objects if item.type == "CAMERA")
    output = scene.render
    output.engine, output.filepath = "CYCLES", job["Output"]
    output.resolution_x, output.resolution_y = job["Width"], job["Height"]
    output.image_settings.file_format, output.image_settings.color_depth = "OPEN_EXR", "32"

    cycles = scene.cycles
    cycles.samples, cycles.seed, cycles.pixel_filter_type = job["Samples"], job["Seed"], "BOX"
    # Nothing that trades bias for noise.
    cycles.use_denoising = cycles.use_adaptive_sampling = False
    cycles.sample_clamp_indirect = cycles.blur_glossy = cycles.light_sampling_threshold = 0
    # Its first bounce is our second scattering event.
    cycles.max_bounces = cycles.diffuse_bounces = cycles.glossy_bounces = cycles.transmission_bounces = job["Depth"] - 1
    cycles.transparent_max_bounces = 256
    bpy.ops.render.render(write_still=True)


render(json.loads(sys.argv[-1]))
