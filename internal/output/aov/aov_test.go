package aov

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestTheManualListsEveryAOVWithItsChannels(t *testing.T) {
	page, err := os.ReadFile("../../../docs/colour.md")
	if err != nil {
		t.Fatal(err)
	}
	_, table, _ := strings.Cut(string(page), "| AOV | Channels |")
	table, _, _ = strings.Cut(table, "\n\n")
	documented, declared := map[string]string{}, map[string]string{}
	for _, row := range regexp.MustCompile("(?m)^\\| `(\\w+)` \\| `([^|]*)` \\|").FindAllStringSubmatch(table, -1) {
		documented[row[1]] = row[2]
	}
	for _, l := range layers {
		declared[l.name] = l.name + "." + strings.Join(strings.Split(l.channels, ""), " .")
	}
	if diff := cmp.Diff(declared, documented); diff != "" {
		t.Errorf("the table of AOVs in docs/colour.md (-want +got):\n%s", diff)
	}
}

func TestEveryLayerHasOneSourceAndAtMostFourChannels(t *testing.T) {
	for _, l := range layers {
		sources := 0
		for _, given := range []bool{l.fromGuide != nil, l.fromPixel != nil, l.fromBoth != nil} {
			if given {
				sources++
			}
		}
		if sources != 1 || len(l.channels) < 1 || len(l.channels) > 4 {
			t.Errorf("%s is declared as %+v", l.name, l)
		}
	}
}

func TestOnlyBoundedLayersFitHalfFloats(t *testing.T) {
	for channel, want := range map[string]bool{
		"albedo.R": true, "normal.Z": true, "depth.Z": false, "id.X": false, "variance.A": false, "albedo": false, "foreign.R": false,
	} {
		if got := FitsHalf(channel); got != want {
			t.Errorf("%s: got %t", channel, got)
		}
	}
}
