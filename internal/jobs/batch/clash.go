package batch

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
)

// checkClashes makes sure that no file is written twice, or both written and known to be read.
func (b *Batch) checkClashes(inputs ...string) error {
	c := claims{byName: map[string]*claim{}, byStamp: map[[2]int64][]*claim{}}
	for i := range b.jobs {
		j := &b.jobs[i]
		written := j.written()
		if first := j.shot.First; first == nil || first.Frame == j.shot.Frame {
			written = slices.Concat(written, j.shot.Outputs.Movies)
		}
		for _, path := range written {
			if err := c.add(path, fmt.Sprintf("job %q (%s)", j.name, j.place)); err != nil {
				return fmt.Errorf("%w; give the jobs different names, or use {camera}, {variant} or {name} in the output", err)
			}
		}
		inputs = append(inputs, j.shot.Scene, j.shot.Options.Environment)
	}
	err := c.add(b.statePath(), "the batch's state")
	if err == nil {
		err = c.add(b.Summary, "the summary")
	}
	for page := 0; page < b.sheetPages() && err == nil; page++ {
		err = c.add(b.sheetPath(page), "the contact sheet")
	}
	slices.Sort(inputs)
	inputs = slices.Compact(inputs)
	for i := 0; i < len(inputs) && err == nil; i++ {
		if other := c.find(newClaim(inputs[i], "")); other != nil {
			err = fmt.Errorf("%s: %s would overwrite this input", inputs[i], other.owner)
		}
	}
	return err
}

// claim is a file that someone will write.
type claim struct {
	path, owner string
	name        string      // the same for all paths that some file system takes for one
	info        os.FileInfo // nil if there is no file yet
}

func newClaim(path, owner string) *claim {
	info, _ := os.Stat(path)
	return &claim{path, owner, fold(physical(absolute(path), maxLinks)), info}
}

func (c *claim) stamp() [2]int64 { return [2]int64{c.info.Size(), c.info.ModTime().UnixNano()} }

type claims struct {
	byName  map[string]*claim
	byStamp map[[2]int64][]*claim // narrows the search for hard links
}

func (c *claims) add(path, owner string) error {
	next := newClaim(path, owner)
	if other := c.find(next); other != nil && other.path == path {
		return fmt.Errorf("%s: both %s and %s would write it", path, other.owner, owner)
	} else if other != nil {
		return fmt.Errorf("%s: %s would write it, and %s would write %s, which can be the same file", path, owner, other.owner, other.path)
	}
	if c.byName[next.name] = next; next.info != nil {
		c.byStamp[next.stamp()] = append(c.byStamp[next.stamp()], next)
	}
	return nil
}

func (c *claims) find(wanted *claim) *claim {
	if wanted.info != nil {
		for _, other := range c.byStamp[wanted.stamp()] {
			if os.SameFile(other.info, wanted.info) {
				return other
			}
		}
	}
	return c.byName[wanted.name]
}

// maxLinks bounds a chain of links that lead to no file, which may be a loop.
const maxLinks = 8

// physical follows the links in an absolute path, even those whose target is yet to be written.
func physical(path string, links int) string {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target
	}
	folder := filepath.Dir(path)
	if folder == path || links == 0 {
		return path
	}
	folder = physical(folder, links)
	path = filepath.Join(folder, filepath.Base(path))
	target, err := os.Readlink(path)
	if err != nil {
		return path
	}
	if !filepath.IsAbs(target) {
		target = filepath.Join(folder, target)
	}
	return physical(target, links-1)
}

func absolute(path string) string {
	if full, err := filepath.Abs(path); err == nil {
		return full
	}
	return path
}

// fold removes the differences of letter case and of accents' encoding, which Windows and macOS overlook.
func fold(name string) string { return norm.NFD.String(cases.Fold().String(norm.NFD.String(name))) }
