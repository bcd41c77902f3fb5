package scene

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/metatron-render/metatron/internal/format/gltf"
	"github.com/metatron-render/metatron/internal/load/animation"
)

// clip is the animations that play, with the warnings from reading them and the advice on their choice.
type clip struct {
	*animation.Clip
	warnings [][2]string
	advice   []string
}

// clip returns the animations that the options ask for, or nil if the file has none to play.
func (a *asset) clip(options *Options) (*clip, error) {
	if !options.Animated {
		return nil, nil
	}
	return a.clips.get(options.Animation, func() (*clip, error) {
		chosen, err := chooseAnimations(options.Animation, animationNames(a.doc))
		if len(chosen) == 0 {
			return nil, err
		}
		c := &clip{advice: animationAdvice(a.doc, chosen, options.Animation == "")}
		c.Clip, err = animation.Read(a.doc, chosen, func(place, message string) { c.warnings = append(c.warnings, [2]string{place, message}) })
		return c, err
	})
}

// chooseAnimations interprets [Options.Animation]. An animation's own name wins over "all" and over a list.
func chooseAnimations(wanted string, names []string) (chosen []int, err error) {
	items := strings.Split(wanted, ",")
	switch {
	case wanted == "":
		return make([]int, min(len(names), 1)), nil
	case slices.Contains(names, wanted):
		items = []string{wanted}
	case wanted == "all":
		for i := range names {
			chosen = append(chosen, i)
		}
		return chosen, nil
	}
	for _, item := range items {
		if !slices.Contains(names, item) {
			item = strings.TrimSpace(item)
		}
		if item == "" {
			return nil, fmt.Errorf("the list of animations %q has an empty item", wanted)
		}
		index, err := findByName("animation", item, names)
		if err != nil {
			return nil, err
		}
		chosen = append(chosen, index)
	}
	return chosen, nil
}

// animationAdvice says if the default choice leaves a part of the motion out, or if a choice has too much.
func animationAdvice(doc *gltf.Document, chosen []int, byDefault bool) []string {
	name := func(index int) string {
		if doc.Animations[index].Name == "" {
			return strconv.Itoa(index)
		}
		return fmt.Sprintf("%d %.100q", index, doc.Animations[index].Name)
	}
	if earlier, later, found := animation.Conflict(doc, chosen); found {
		return []string{fmt.Sprintf("animations %s and %s move the same things, and there the later one wins", name(earlier), name(later))}
	}
	if !byDefault {
		return nil
	}
	others := animation.Independent(doc, chosen[0])
	if len(others) == 0 {
		return nil
	}
	which := name(others[0]) + " moves"
	if len(others) > 1 {
		which = fmt.Sprintf("%s and %d more move", name(others[0]), len(others)-1)
	}
	return []string{fmt.Sprintf("only animation %s plays, but %s other things; --animation all plays them together", name(chosen[0]), which)}
}

func (b *builder) animate() error {
	c, err := b.asset.clip(&b.options)
	if err != nil {
		return err
	}
	if c == nil {
		if b.options.Animated && !b.asset.mayHaveCloth(&b.options) {
			b.warnings.add("", "there is no animation, so every time shows the same")
		}
		return nil
	}
	for _, warning := range c.warnings {
		b.warnings.add(warning[0], warning[1])
	}
	b.advice = slices.Clip(c.advice)
	b.doc, err = c.Pose(b.options.Time)
	return err
}
