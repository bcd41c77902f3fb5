package inspect

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/metatron-render/metatron/internal/base/xform"
	"github.com/metatron-render/metatron/internal/output/record"
)

const (
	// LayoutKey is the recorded setting that holds a [Layout], as JSON.
	LayoutKey     = record.Prefix + "layout"
	layoutVersion = 1
	// maxNodeText is the most bytes of node names that an image records.
	maxNodeText = 16 << 10
)

// Layout is what a picture cannot show of its scene. Coordinates are those of the file, with +Y up.
type Layout struct {
	Version int `json:"version"`
	// Bounds is nil if the scene shows nothing.
	Bounds *Bounds `json:"bounds"`
	// Camera is nil unless it is the automatic one. Any other stays put, and so the picture shows what changes.
	Camera *Camera `json:"camera"`
	// Nodes are the names of those with meshes, sorted. It is nil if there are too many.
	Nodes []string `json:"nodes"`
}

// Bounds is an axis-aligned box.
type Bounds struct {
	Min xform.Vector `json:"min"`
	Max xform.Vector `json:"max"`
}

func (b *Bounds) size() xform.Vector   { return b.Max.Sub(b.Min) }
func (b *Bounds) centre() xform.Vector { return b.Min.Add(b.Max).Scale(0.5) }

// Camera is a perspective camera.
type Camera struct {
	Position  xform.Vector `json:"position"`
	Direction xform.Vector `json:"direction"`
	FOV       float64      `json:"fov"` // vertical, in degrees
}

// Layout returns that of the render.
func (r *Render) Layout() *Layout {
	l, origin := &Layout{Version: layoutVersion, Nodes: r.nodeNames()}, r.Catalog.Origin
	if box := r.Catalog.Bounds; !box.Empty() {
		l.Bounds = &Bounds{xform.Widen(box.Min).Add(origin), xform.Widen(box.Max).Add(origin)}
	}
	if c := &r.Job.Camera; r.Catalog.Framed {
		l.Camera = &Camera{xform.Widen(c.Position).Add(origin), xform.Widen(c.Frame.Z.Neg()), math.Atan(float64(c.Half.Y)) * 360 / math.Pi}
	}
	return l
}

func (r *Render) nodeNames() []string {
	names, size := map[string]bool{}, 0
	instances := r.Job.Scene.World.Instances
	for i := range instances.Len() {
		if name := r.Catalog.Document.Nodes[instances.At(i).Node].Name; name != "" && !names[name] {
			names[name], size = true, size+len(name)
		}
		if size > maxNodeText {
			return nil
		}
	}
	return append([]string{}, slices.Sorted(maps.Keys(names))...)
}

// Settings returns the layout as images record it.
func (l *Layout) Settings() record.Settings {
	text, err := json.Marshal(l)
	if err != nil { // a coordinate has overflowed
		return nil
	}
	return record.Settings{LayoutKey: string(text)}
}

// LayoutOf returns the layout that an image records, or nil if it has none.
func LayoutOf(settings record.Settings) (*Layout, error) {
	text, recorded := settings[LayoutKey]
	if !recorded {
		return nil, nil
	}
	var l Layout
	if err := json.Unmarshal([]byte(text), &l); err != nil {
		return nil, fmt.Errorf("%s is damaged: %w", LayoutKey, err)
	}
	if l.Version != layoutVersion {
		return nil, fmt.Errorf("%s has version %d, and this release reads version %d", LayoutKey, l.Version, layoutVersion)
	}
	return &l, nil
}

// BoundsChange says how the bounds differ from the old ones, or returns "". A change of size or position counts if it
// is over the tolerance, as a fraction of the longest side.
func (l *Layout) BoundsChange(old *Layout, tolerance float64) string {
	switch a, b := old.Bounds, l.Bounds; {
	case a == nil && b == nil:
	case a == nil:
		return "it was empty, and now measures " + triple(b.size(), " x ")
	case b == nil:
		return "it measured " + triple(a.size(), " x ") + ", and is now empty"
	case longest(b.size().Sub(a.size())) > tolerance*longest(a.size()):
		text := fmt.Sprintf("it measured %s, and now measures %s", triple(a.size(), " x "), triple(b.size(), " x "))
		if ratio := longest(b.size()) / longest(a.size()); longest(b.size().Sub(a.size().Scale(ratio))) <= tolerance*longest(b.size()) {
			text += fmt.Sprintf(", which is %.3g times the size", ratio)
		}
		return text
	case longest(b.centre().Sub(a.centre())) > tolerance*longest(a.size()):
		return "it has moved by " + triple(b.centre().Sub(a.centre()), ",")
	}
	return ""
}

// CameraChange says how the automatic camera differs from the old one, or returns "". The tolerance is a fraction of
// the camera's distance from the scene, of a radian, and of the field of view.
func (l *Layout) CameraChange(old *Layout, tolerance float64) string {
	a, b := old.Camera, l.Camera
	if a == nil || b == nil || old.Bounds == nil {
		return ""
	}
	step, distance := b.Position.Sub(a.Position), a.Position.Sub(old.Bounds.centre()).Length()
	switch turn := b.Direction.Sub(a.Direction).Length(); {
	case turn > tolerance:
		return fmt.Sprintf("it has turned by %.3g degrees", math.Asin(min(turn/2, 1))*360/math.Pi)
	case math.Abs(b.FOV-a.FOV) > tolerance*a.FOV:
		return fmt.Sprintf("its field of view was %.4g degrees, and is now %.4g", a.FOV, b.FOV)
	case step.Length() > tolerance*distance:
		return "it has moved by " + triple(step, ",")
	}
	return ""
}

// NodeChanges returns the names of the nodes that only the old layout has, and of those that only this one has.
func (l *Layout) NodeChanges(old *Layout) (gone, added []string) {
	if l.Nodes == nil || old.Nodes == nil {
		return nil, nil
	}
	without := func(names, others []string) []string {
		return slices.DeleteFunc(slices.Clone(names), func(name string) bool { return slices.Contains(others, name) })
	}
	return without(old.Nodes, l.Nodes), without(l.Nodes, old.Nodes)
}

func longest(v xform.Vector) float64 { return max(math.Abs(v[0]), math.Abs(v[1]), math.Abs(v[2])) }

// triple prints a vector to four digits. What is only rounding beside the longest component prints as 0.
func triple(v xform.Vector, separator string) string {
	for i := range v {
		if math.Abs(v[i]) < 1e-5*longest(v) {
			v[i] = 0
		}
	}
	return fmt.Sprintf("%.4g%s%.4g%s%.4g", v[0], separator, v[1], separator, v[2])
}
