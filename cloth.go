package metatron

import (
	"cmp"
	"context"
	"errors"

	"github.com/metatron-render/metatron/internal/backend/simulate"
	"github.com/metatron-render/metatron/internal/load/cloth"
	"github.com/metatron-render/metatron/internal/load/view"
)

func (o *Options) forCloth() cloth.Options {
	return cloth.Options{
		Nodes: view.JoinNodes(o.Cloth), Overrides: o.clothOverrides(),
		Ground: o.Ground == shadowGround, Trim: o.forCamera().Trim, Lookback: o.Shutter,
	}
}

func (o *Options) clothOverrides() cloth.Overrides {
	return cloth.Overrides{
		Pins: o.ClothPins, Density: cloth.OptionalOf(o.ClothDensity), Stretch: cloth.OptionalOf(o.ClothStretch), Bend: cloth.OptionalOf(o.ClothBend),
		Thickness: cloth.OptionalOf(o.ClothThickness), Friction: cloth.OptionalOf(o.ClothFriction), Damping: cloth.OptionalOf(o.ClothDamping),
		Wind: cloth.OptionalOf(o.ClothWind),
	}
}

func (o *Options) checkCloth() error {
	overrides := o.clothOverrides()
	return cmp.Or(nodeList("cloth", o.Cloth)(), overrides.Check())
}

// simulating returns a context under which the renderer's device simulates the cloth.
func (r *Renderer) simulating(ctx context.Context) context.Context {
	if d, ok := r.device.backend.(simulate.Device); ok {
		return simulate.With(ctx, d.ClothSolver())
	}
	return ctx
}

// loadOrFallBack is [Renderer.load], which goes on with the CPU if an automatic GPU fails at the cloth.
func (r *Renderer) loadOrFallBack(ctx context.Context, file string, o *Options) (prepared, error) {
	asked, mayFallBack := *o, r.device.automaticGPU()
	p, err := r.load(ctx, file, o)
	if err = r.blameSolver(ctx, err); !mayFallBack || !errors.Is(err, ErrDevice) {
		return p, err
	}
	*o = asked
	r.fallBack(o, err)
	return r.load(ctx, file, o)
}

// blameSolver gives up the device if an error of loading is that of its solver.
func (r *Renderer) blameSolver(ctx context.Context, err error) error {
	failure, ok := errors.AsType[*simulate.DeviceError](err)
	if !ok || r.device == nil {
		return err
	}
	d := r.device
	_ = r.closeDevice() // the first error is the one that explains
	return d.blame(ctx, failure)
}
