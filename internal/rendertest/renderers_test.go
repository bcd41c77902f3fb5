package rendertest

import (
	"context"
	"errors"
	"strings"
	"sync"

	"github.com/metatron-render/metatron"
)

// renderers keeps Vulkan devices open from one test to the next. Their kernels then stay compiled, which saves a
// second for each render.
type renderers struct {
	mu   sync.Mutex
	idle map[string][]*metatron.Renderer // by device
}

var shared = renderers{idle: map[string][]*metatron.Renderer{}}

func (p *renderers) render(ctx context.Context, file string, options metatron.Options) (*metatron.Image, error) {
	device := options.Device
	if !strings.HasPrefix(device, "vulkan") {
		return metatron.Render(ctx, file, options)
	}
	r := new(metatron.Renderer)
	p.mu.Lock()
	if idle := p.idle[device]; len(idle) > 0 {
		r, p.idle[device] = idle[0], idle[1:]
	}
	p.mu.Unlock()
	defer func() {
		p.mu.Lock()
		defer p.mu.Unlock()
		p.idle[device] = append([]*metatron.Renderer{r}, p.idle[device]...)
	}()
	return r.Render(ctx, file, options)
}

// close returns what the validation layer has had to say of any render.
func (p *renderers) close() (err error) {
	for _, idle := range p.idle {
		for _, r := range idle {
			err = errors.Join(err, r.Close())
		}
	}
	return err
}
