package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/metatron-render/metatron/internal/backend"
)

const (
	barSteps = 1000
	// logInterval is how often progress is written where it cannot be redrawn.
	logInterval = 30 * time.Second
	// compileNotice is how long a driver may compile before a terminal is told.
	compileNotice = time.Second
)

// progress shows how far a render is: as a bar on a terminal, and as rare plain lines in a log.
type progress struct {
	mu       sync.Mutex // a viewer warns from its own goroutine
	w        io.Writer
	terminal bool
	now      func() time.Time

	label         string // of the part that the shares are of, if they are not of the whole
	bar           *progressbar.ProgressBar
	start, logged time.Time
	said          map[string]bool
}

func newProgress(w io.Writer) *progress {
	file, ok := w.(*os.File)
	return &progress{w: w, terminal: ok && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb", now: time.Now, said: map[string]bool{}}
}

func (p *progress) update(done float64) {
	p.mu.Lock()
	defer p.mu.Unlock()
	now := p.now()
	if p.start.IsZero() {
		p.start = now
	}
	if p.logged.IsZero() {
		p.logged = now
	}
	switch {
	case p.terminal:
		if p.bar == nil {
			p.bar = progressbar.NewOptions(barSteps,
				progressbar.OptionSetWriter(p.w), progressbar.OptionSetDescription(cmp.Or(p.label, "tracing")), progressbar.OptionFullWidth(),
				progressbar.OptionSetPredictTime(true), progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionClearOnFinish())
		}
		_ = p.bar.Set(int(done * barSteps)) // a bar that cannot be drawn is no reason to stop
	case now.Sub(p.logged) >= logInterval && done > 0 && done < 1:
		p.logged = now
		left := time.Duration(float64(now.Sub(p.start)) * (1 - done) / done)
		line := fmt.Sprintf("%.0f%% done, %v left", 100*done, left.Round(time.Second))
		if p.label != "" {
			line = p.label + ": " + line + " in this case"
		}
		report(p.w, line)
	}
}

// part returns the way to report on one of several equal parts of the work.
func (p *progress) part(index, count int) func(done float64) {
	return func(done float64) { p.update((float64(index) + done) / float64(count)) }
}

// ofCase returns the way to report on one case of a suite. Cases differ in cost a thousandfold, and none says what
// the next will cost, so the time left is that of the current render alone.
func (p *progress) ofCase(index, count int, name string) func(done float64) {
	last := 2.0
	return func(done float64) {
		if done < last { // a render begins
			p.mu.Lock()
			p.close()
			p.label, p.bar, p.start = fmt.Sprintf("case %d of %d, %.40s", index+1, count, plain(name)), nil, time.Time{}
			p.mu.Unlock()
		}
		last = done
		p.update(done)
	}
}

func (p *progress) warn(message string) {
	if message != "" {
		p.once("warning: " + message)
	}
}

func (p *progress) hint(message string) {
	if message != "" {
		p.once("hint: " + message)
	}
}

// watchCompiler returns a context under which a long compilation is reported.
func (p *progress) watchCompiler(ctx context.Context) context.Context {
	delay := logInterval
	if p.terminal {
		delay = compileNotice
	}
	return backend.OnSlowCompile(ctx, delay, func(device string) {
		p.once("compiling the kernel for " + device + "; the first time, this can take minutes")
	})
}

// once writes a line, unless an earlier frame has.
func (p *progress) once(line string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if !p.said[line] {
		p.said[line] = true
		p.close()
		report(p.w, line)
	}
}

// close takes the bar off the screen.
func (p *progress) close() {
	if p.bar != nil {
		_ = p.bar.Clear()
	}
}
