package cloth

import (
	"context"
	"fmt"
	"math"

	"github.com/metatron-render/metatron/internal/backend/simulate"
	"github.com/metatron-render/metatron/internal/base/memory"
	"github.com/metatron-render/metatron/internal/base/vec"
	kernel "github.com/metatron-render/metatron/internal/kernel/cloth"
)

// Scene is what a simulation needs of a scene.
type Scene struct {
	// Nodes are those that are cloth.
	Nodes map[int]Settings
	// Pose returns the parts at a time, as the animation alone would have them: the cloth's and all the obstacles.
	Pose    func(seconds float64) ([]Part, error)
	Ground  Optional[float64] // its height
	Threads int
}

// Timeline gives a scene's cloth at any time. It goes on from the last time that it was asked for, if it can.
type Timeline struct {
	*model
	scene      Scene
	firstParts []Part

	run     *run
	history [][]vec.Vec3 // the positions after the run's latest ticks
}

// NewTimeline makes the cloth from the scene's pose at time 0.
func NewTimeline(scene Scene) (t *Timeline, err error) {
	t = &Timeline{scene: scene}
	if t.firstParts, err = scene.Pose(0); err != nil {
		return nil, err
	}
	t.model, err = newModel(t.firstParts, scene.Nodes)
	return t, err
}

const (
	// MostWork bounds vertices times steps. That takes about half an hour on two cores.
	MostWork = 1e10
	// leastCounted is the vertices that the fixed cost of a step counts as.
	leastCounted = 1000
)

// At returns the cloth at a time. It stays ready for any later time, and for earlier ones within lookback.
func (t *Timeline) At(ctx context.Context, seconds, lookback float64) (*Shape, error) {
	const stepsInSecond = kernel.TicksInSecond * kernel.StepsInTick
	if longest := MostWork / float64(max(len(t.start), leastCounted)) / stepsInSecond; seconds > longest {
		return nil, fmt.Errorf("cloth of %d vertices can be simulated for at most %.4g s, not %g: vertices times steps are limited to %g, at %d steps a second",
			len(t.start), longest, seconds, MostWork, stepsInSecond)
	}
	at := max(seconds, 0) * kernel.TicksInSecond
	before, after := int(at), int(math.Ceil(at))
	kept := int(max(at-lookback*kernel.TicksInSecond-1, 0))
	if err := t.reach(ctx, before, after, kept); err != nil {
		t.run = nil
		return nil, err
	}
	from, to := t.history[before-t.oldest()], t.history[after-t.oldest()]
	shape := &Shape{model: t.model, positions: make([]vec.Vec3, len(from))}
	for i := range from {
		shape.positions[i] = from[i].Lerp(to[i], float32(at-float64(before)))
	}
	return shape, nil
}

func (t *Timeline) oldest() int { return t.run.ticks + 1 - len(t.history) }

// reach makes the history hold the ticks from first to last. It lets go of those before kept.
func (t *Timeline) reach(ctx context.Context, first, last, kept int) error {
	if solver := simulate.From(ctx); t.run == nil || t.run.solver != solver || first < t.oldest() {
		t.run = t.newRun(solver)
		t.history = [][]vec.Vec3{t.run.observe(t.start)}
	}
	for t.run.ticks < last {
		if err := memory.Check("the cloth's past", memory.Of[vec.Vec3](len(t.start))); err != nil {
			return err
		}
		positions, err := t.run.advance(ctx)
		if err != nil {
			return err
		}
		t.history = append(t.history, positions)
		for t.oldest() < kept && len(t.history) > 1 {
			t.history[0], t.history = nil, t.history[1:]
		}
	}
	return nil
}
