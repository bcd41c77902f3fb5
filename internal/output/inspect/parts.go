package inspect

import (
	"fmt"
	"slices"
	"strings"

	"github.com/metatron-render/metatron/internal/output/diagnose"
)

// Surface names a node and one of its materials.
type Surface struct {
	Node         int    `json:"node"`
	NodeName     string `json:"node_name"`
	MeshName     string `json:"mesh_name"`
	Material     int    `json:"material"` // -1 for the default one
	MaterialName string `json:"material_name"`
}

func (s Surface) String() string {
	text := fmt.Sprintf("node %d", s.Node)
	if s.NodeName != "" {
		text += fmt.Sprintf(" %q", s.NodeName)
	} else if s.MeshName != "" {
		text += fmt.Sprintf(" (mesh %q)", s.MeshName)
	}
	switch {
	case s.Material < 0:
		return text + ", the default material"
	case s.MaterialName == "":
		return fmt.Sprintf("%s, material %d", text, s.Material)
	}
	return fmt.Sprintf("%s, material %d %q", text, s.Material, s.MaterialName)
}

// Part is the pixels that show the same surfaces.
type Part struct {
	// Surfaces are in the order of the line of sight, so all but the last are glass. The background has none.
	Surfaces []Surface
	// Pixels are indices by rows. Inner are those whose eight neighbours show the part too, so that the pixel
	// filter has mixed in little else.
	Pixels, Inner []int
}

// Describe names the surfaces of a [Part].
func Describe(surfaces []Surface) string {
	if len(surfaces) == 0 {
		return "the background"
	}
	names := make([]string, len(surfaces))
	for i, s := range surfaces {
		names[i] = s.String()
	}
	return strings.Join(names, "; behind it ")
}

// PartsUnder sorts some pixels by what they show.
func (r *Render) PartsUnder(pixels []int) ([]Part, error) {
	tree, err := r.Tree()
	if err != nil {
		return nil, err
	}
	width, height := int(r.Job.Width), int(r.Job.Height)
	m := partMap{render: r, look: diagnose.Sight(r.Job, tree), width: width, numbers: map[lineOfSight]int{}, pixels: make([]int, width*height)}
	for _, pixel := range pixels {
		x, y := pixel%width, pixel/width
		number, inner := m.at(x, y), true
		for v := max(y-1, 0); v <= min(y+1, height-1); v++ {
			for u := max(x-1, 0); u <= min(x+1, width-1); u++ {
				inner = inner && m.at(u, v) == number
			}
		}
		part := &m.parts[number-1]
		part.Pixels = append(part.Pixels, pixel)
		if inner {
			part.Inner = append(part.Inner, pixel)
		}
	}
	return slices.DeleteFunc(m.parts, func(p Part) bool { return p.Pixels == nil }), nil
}

// lineOfSight is the first surface, and the last if that is another.
type lineOfSight struct {
	count int
	seen  [2]diagnose.Sighting
}

// partMap numbers the parts of an image from 1, and casts a pixel's ray only when it is asked about it.
type partMap struct {
	render  *Render
	look    func(x, y int) []diagnose.Sighting
	width   int
	numbers map[lineOfSight]int
	pixels  []int // 0 where it is not known yet
	parts   []Part
}

func (m *partMap) at(x, y int) int {
	number := &m.pixels[y*m.width+x]
	if *number != 0 {
		return *number
	}
	var line lineOfSight
	if seen := m.look(x, y); len(seen) > 0 {
		line.count = copy(line.seen[:], slices.Compact([]diagnose.Sighting{seen[0], seen[len(seen)-1]}))
	}
	if m.numbers[line] == 0 {
		part := Part{Surfaces: []Surface{}}
		for _, sighting := range line.seen[:line.count] {
			part.Surfaces = append(part.Surfaces, m.render.surface(sighting))
		}
		m.parts = append(m.parts, part)
		m.numbers[line] = len(m.parts)
	}
	*number = m.numbers[line]
	return *number
}

func (r *Render) surface(seen diagnose.Sighting) Surface {
	doc := r.Catalog.Document
	node := &doc.Nodes[seen.Node]
	s := Surface{Node: int(seen.Node), NodeName: node.Name, MeshName: doc.Meshes[*node.Mesh].Name, Material: r.Catalog.Materials[seen.Material]}
	if s.Material >= 0 {
		s.MaterialName = doc.Materials[s.Material].Name
	}
	return s
}
