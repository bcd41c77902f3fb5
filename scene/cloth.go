package scene

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/metatron-render/metatron/internal/base/xform"
	"github.com/metatron-render/metatron/internal/format/gltf"
	"github.com/metatron-render/metatron/internal/load/cloth"
	"github.com/metatron-render/metatron/internal/load/view"
)

// simulation is a timeline, with the options that it follows from.
type simulation struct {
	*cloth.Timeline
	options Options
}

// mayHaveCloth reports whether the options or the file make any node cloth.
func (a *asset) mayHaveCloth(options *Options) bool {
	return options.Cloth.Nodes != "" || a.marksCloth
}

// simulate brings the scene's cloth to its time.
func (b *builder) simulate(ctx context.Context) error {
	options := &b.options
	if !b.asset.mayHaveCloth(options) {
		if options.Cloth.Overrides != (cloth.Overrides{}) {
			b.advice = append(b.advice, "no node is cloth, so the cloth's settings do nothing; name one with --cloth")
		}
		return nil
	}
	if options.Cloth.AtRest {
		return nil
	}
	timeline, err := b.timeline(ctx)
	if node := (*cloth.NodeError)(nil); errors.As(err, &node) {
		return fmt.Errorf("%s cannot be cloth: %w", describeNode(b.doc, node.Node), node.Err)
	}
	if timeline == nil {
		return err
	}
	if !options.Animated {
		b.advice = append(b.advice, "the cloth has not begun to move; give --time or --frames")
	}
	b.draped, err = timeline.At(ctx, options.Time, options.Cloth.Lookback)
	return err
}

func describeNode(doc *gltf.Document, node int) string {
	if name := doc.Nodes[node].Name; name != "" {
		return fmt.Sprintf("nodes[%d] %.100q", node, name)
	}
	return fmt.Sprintf("nodes[%d]", node)
}

// timeline returns the asset's, or a new one if the options ask for another simulation. It is nil without cloth.
func (b *builder) timeline(ctx context.Context) (*cloth.Timeline, error) {
	a, options := b.asset, b.options.forGeometry()
	options.Cloth, options.Cloth.Lookback, options.Cutaway = b.options.Cloth, 0, view.Cutaway{}
	if a.simulation.Timeline != nil && a.simulation.options == options {
		return a.simulation.Timeline, nil
	}
	nodes, err := b.clothNodes()
	if len(nodes) == 0 {
		return nil, err
	}
	source := cloth.Scene{Nodes: nodes, Pose: a.poser(options, nodes), Threads: options.Threads}
	if options.Cloth.Ground {
		atRest := &Scene{file: a.file, asset: a, options: options, extents: a.extentCache(options), hasCloth: true}
		height, err := atRest.GroundHeight(ctx, View{Trim: options.Cloth.Trim})
		if err != nil {
			return nil, errors.Unwrap(err) // without the file, which the caller adds
		}
		source.Ground = cloth.OptionalOf(new(float64(height)))
	}
	a.simulation = simulation{options: options}
	timeline, err := cloth.NewTimeline(source)
	if err != nil {
		return nil, err
	}
	a.simulation.Timeline = timeline
	return timeline, nil
}

// clothNodes returns the nodes of the scene that are cloth, with their settings.
func (b *builder) clothNodes() (map[int]cloth.Settings, error) {
	doc, present := b.asset.doc, map[int]bool{}
	b.placed.walk(func(index int, _ xform.Transform, _ bool) { present[index] = !b.placed.hides(index) })
	var chosen []int
	for node := range doc.Nodes {
		if doc.Nodes[node].Extensions.Cloth != nil && present[node] {
			chosen = append(chosen, node)
		}
	}
	named, err := nodesNamed(doc, b.options.Cloth.Nodes)
	if err != nil {
		return nil, fmt.Errorf("cloth: %w", err)
	}
	for _, node := range named {
		if !present[node] {
			return nil, &cloth.NodeError{Node: node, Err: errors.New("it is hidden, or in another scene")}
		}
		meshes := []int{node}
		if doc.Nodes[node].Mesh == nil { // exporters often give the name to a parent
			meshes = slices.DeleteFunc(withDescendants(doc, meshes), func(n int) bool { return doc.Nodes[n].Mesh == nil || !present[n] })
		}
		if len(meshes) == 0 {
			meshes = []int{node} // which is refused
		}
		chosen = append(chosen, meshes...)
	}

	nodes := map[int]cloth.Settings{}
	for _, node := range chosen {
		source := &doc.Nodes[node]
		if nodes[node], err = cloth.NewSettings(source.Extensions.Cloth, b.options.Cloth.Overrides); err == nil && copyCount(doc, source) > 1 {
			err = errors.New("it shows its mesh several times, by EXT_mesh_gpu_instancing")
		}
		if err != nil {
			return nil, &cloth.NodeError{Node: node, Err: err}
		}
	}
	return nodes, nil
}
