package main

import (
	"fmt"
	"math"
	"os"
	"slices"

	"github.com/metatron-render/metatron/internal/format/exr"
)

// trial is one renderer's two renders of a scene with different seeds.
type trial struct {
	startUp, whole float64 // seconds for one sample, and for all
	images         [2][]float32
}

func try(j job, render func(job) (run, error)) (t trial, err error) {
	one := j
	one.Samples = 1
	r, err := render(one)
	t.startUp = r.seconds
	for j.Seed = 1; j.Seed <= 2 && err == nil; j.Seed++ {
		if r, err = render(j); err == nil {
			t.whole += r.seconds / 2
			t.images[j.Seed-1], err = readRGB(j.Output)
		}
	}
	return t, err
}

func readRGB(file string) ([]float32, error) {
	data, err := os.ReadFile(file)
	if err != nil {
		return nil, err
	}
	img, err := exr.Decode(data, 0)
	if err != nil {
		return nil, err
	}
	r, g, b, err := img.RGB()
	return slices.Concat(r, g, b), err
}

// noise is the variance between the seeds, relative to the brightness that both renderers agree on. The
// worst thousandth is left out, since a few fireflies would decide it by luck.
func (t *trial) noise(other *trial) (variance, brightness float64) {
	terms := make([]float64, len(t.images[0]))
	for i, a := range t.images[0] {
		b := t.images[1][i]
		level := float64(a+b+other.images[0][i]+other.images[1][i]) / 4
		terms[i], brightness = float64(a-b)*float64(a-b)/(level*level+0.01), brightness+float64(a+b)
	}
	slices.Sort(terms)
	for _, term := range terms[:len(terms)*999/1000] {
		variance += term
	}
	return variance, brightness
}

// cycles prints how many times sooner than Cycles metatron reaches the same noise.
func (b *bench) cycles() error {
	fmt.Printf("%-8s %10s %10s %12s %12s\n", "scene", "tracing", "whole", "less noise", "brightness")
	var speedUps []float64
	for _, s := range scenes() {
		j, err := b.prepare(s)
		if err != nil {
			return err
		}
		ours, err := try(j, func(j job) (run, error) {
			r, _, err := b.metatron(j)
			return r, err
		})
		if err != nil {
			return err
		}
		theirs, err := try(j, blender)
		if err != nil {
			return err
		}
		ourNoise, ourLight := ours.noise(&theirs)
		theirNoise, theirLight := theirs.noise(&ours)
		quieter := theirNoise / ourNoise
		tracing := quieter * (theirs.whole - theirs.startUp) / (ours.whole - ours.startUp)
		speedUps = append(speedUps, tracing)
		fmt.Printf("%-8s %9.1f× %9.1f× %11.2f× %+11.1f%%\n", s.name, tracing, quieter*theirs.whole/ours.whole, quieter, 100*(ourLight/theirLight-1))
	}
	fmt.Printf("tracing: the geometric mean is %.1f×, and the weakest scene %.1f×\n", geometricMean(speedUps), slices.Min(speedUps))
	return nil
}

func geometricMean(values []float64) float64 {
	var sum float64
	for _, value := range values {
		sum += math.Log(value)
	}
	return math.Exp(sum / float64(len(values)))
}
