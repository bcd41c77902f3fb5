package gltf

import (
	"fmt"
	"maps"
	"slices"
	"sync"

	"github.com/metatron-render/metatron/internal/format/draco"
)

// Draco is the stream that holds a primitive's indices and attributes, in KHR_draco_mesh_compression.
// Exporters miscount what it holds, so the stream overrules the counts of the primitive's accessors.
type Draco struct {
	BufferView int            `required:"true" ref:"bufferViews"`
	Attributes map[string]int `required:"true"` // the identifiers in the stream, by name
}

// dracoStream is the mesh in one view, which several primitives may share.
type dracoStream struct {
	view    int
	limit   draco.Limit
	decoded func() (*draco.Mesh, error) // does its work once
}

// dracoSource is the part of a stream that fills an accessor.
type dracoSource struct {
	stream    *dracoStream
	attribute int // its identifier, or none for the indices
}

// bindDraco points the accessors of compressed primitives at their streams, ready for their first use.
func (d *Document) bindDraco() {
	streams := map[int]*dracoStream{}
	for _, p := range d.primitives() {
		extension := p.Extensions.Draco
		if extension == nil || d.hasDracoFallback(p) {
			continue
		}
		s := streams[extension.BufferView]
		if s == nil {
			s = &dracoStream{view: extension.BufferView}
			s.decoded = sync.OnceValues(func() (*draco.Mesh, error) { return d.decodeDraco(s) })
			streams[s.view] = s
		}
		s.limit.Faces = max(s.limit.Faces, 2*d.TriangleCount(p)+dracoSlack)
		s.limit.Points = max(s.limit.Points, 2*d.VertexCount(p), 3*s.limit.Faces)

		for _, name := range slices.Sorted(maps.Keys(p.Attributes)) {
			if id, ok := extension.Attributes[name]; ok {
				p.Attributes[name] = d.bindAccessor(p.Attributes[name], dracoSource{s, id})
			}
		}
		if !p.Mode.IsTriangles() {
			continue
		}
		if p.Indices == nil {
			p.Indices = new(len(d.Accessors))
			d.Accessors = append(d.Accessors, Accessor{Type: Scalar, ComponentType: Uint32, Count: d.VertexCount(p)})
		}
		p.Indices = new(d.bindAccessor(*p.Indices, dracoSource{s, none}))
		p.Mode = Triangles // a stream holds a list, even for a strip
	}
}

// hasDracoFallback reports whether a compressed primitive has an uncompressed copy, which is exact and quicker.
func (d *Document) hasDracoFallback(p *Primitive) bool {
	if slices.Contains(d.ExtensionsRequired, "KHR_draco_mesh_compression") {
		return false
	}
	for _, accessor := range p.Attributes {
		if d.Accessors[accessor].BufferView == nil {
			return false
		}
	}
	return p.Indices == nil || d.Accessors[*p.Indices].BufferView != nil
}

// bindAccessor returns the index of an accessor that is filled from source. Without data of their own,
// different accessors look alike, and optimizers merge them; a copy takes such a one apart again.
func (d *Document) bindAccessor(accessor int, source dracoSource) int {
	if bound := d.Accessors[accessor].draco; bound != nil && *bound != source {
		d.Accessors = append(d.Accessors, d.Accessors[accessor])
		accessor = len(d.Accessors) - 1
	}
	d.Accessors[accessor].draco = &source
	return accessor
}

func (d *Document) decodeDraco(s *dracoStream) (*draco.Mesh, error) {
	data, err := d.viewData(s.view)
	if err != nil {
		return nil, err
	}
	// The accessors have passed this limit, but streams may hold more than those say.
	checkTotal := func(size int) error {
		return checkSize("the Draco meshes", d.shared.dracoSize.Add(4*int64(size)), maxDecompressed)
	}
	var mesh *draco.Mesh
	if err = checkTotal(0); err == nil {
		mesh, err = draco.Decode(data, s.limit)
	}
	if err == nil {
		size := len(mesh.Indices)
		for _, attribute := range mesh.Attributes {
			size += mesh.Points * attribute.Components
		}
		err = checkTotal(size)
	}
	if err != nil {
		return nil, fmt.Errorf("bufferViews[%d]: Draco: %w", s.view, err)
	}
	return mesh, nil
}

// length returns the true number of an accessor's elements, which may take decoding its stream.
func (d *Document) length(accessor int) (int, error) {
	a := &d.Accessors[accessor]
	if a.draco == nil {
		return a.Count, nil
	}
	mesh, err := a.draco.stream.decoded()
	if err != nil {
		return 0, err
	}
	n := mesh.Points
	if a.draco.attribute == none {
		n = len(mesh.Indices)
	}
	if n != a.Count {
		d.shared.repairs.add(fmt.Sprintf("accessors[%d]", accessor), "count differs from the Draco stream's; trusting the stream")
	}
	return n, nil
}

// decodedVertexCount is VertexCount once any Draco streams have had their say. Uncompressed attributes
// and morph targets cannot be matched with a stream that has other vertices than they do.
func (d *Document) decodedVertexCount(p *Primitive) (int, error) {
	positions, ok := p.Attributes["POSITION"]
	if !ok {
		return 0, nil
	}
	vertices, err := d.length(positions)
	if err != nil {
		return 0, err
	}
	for _, name := range slices.Sorted(maps.Keys(p.Attributes)) {
		n, err := d.length(p.Attributes[name])
		if err != nil {
			return 0, err
		}
		if n != vertices {
			return 0, fmt.Errorf("attribute %q has %d elements, but POSITION has %d after Draco decoding", name, n, vertices)
		}
	}
	if declared := d.VertexCount(p); len(p.Targets) > 0 && vertices != declared {
		return 0, fmt.Errorf("the morph targets are for %d vertices, but the Draco stream has %d", declared, vertices)
	}
	return vertices, nil
}

// readDraco returns the elements of an accessor that a stream fills, at width numbers to an element.
func readDraco[T float32 | uint32](a *Accessor, width int) ([]T, error) {
	mesh, err := a.draco.stream.decoded()
	if err != nil {
		return nil, err
	}
	id, components := a.draco.attribute, a.Type.Components()
	if id == none {
		return widen[T](mesh.Indices, 1, 1), nil
	}
	i := slices.IndexFunc(mesh.Attributes, func(a draco.Attribute) bool { return int64(a.ID) == int64(id) })
	if i < 0 {
		return nil, fmt.Errorf("the Draco stream in bufferViews[%d] has no attribute %d", a.draco.stream.view, id)
	}
	attribute := &mesh.Attributes[i]
	if attribute.Components != components {
		return nil, fmt.Errorf("type is %s, but Draco attribute %d has %d components", a.Type, id, attribute.Components)
	}
	if attribute.Ints == nil {
		return widen[T](attribute.Floats, components, width), nil
	}
	out := widen[T](attribute.Ints, components, width)
	if floats, ok := any(out).([]float32); ok {
		a.normalize(floats)
	}
	return out, nil
}

// widen converts elements of some components to ones of width numbers, whose others are zero.
func widen[To float32 | uint32, From float32 | uint32 | int64](src []From, components, width int) []To {
	out := make([]To, len(src)/components*width)
	for i := range len(src) / components {
		for c := range components {
			out[i*width+c] = To(src[i*components+c])
		}
	}
	return out
}
