package profile

import (
	"bytes"
	"cmp"
	"encoding/json"
	"slices"
	"testing"
	"time"
)

func recorded(spans ...[2]int) *Recorder {
	r := &Recorder{}
	for _, s := range spans {
		r.Add(Span{"GPU", "trace", time.UnixMilli(int64(s[0])), time.UnixMilli(int64(s[1]))})
	}
	return r
}

func TestOverlappingSpansGoInSeparateLanes(t *testing.T) {
	var file bytes.Buffer
	var trace struct{ TraceEvents []event }
	if err := cmp.Or(recorded([2]int{15, 25}, [2]int{10, 20}, [2]int{21, 30}).WriteTrace(&file), json.Unmarshal(file.Bytes(), &trace)); err != nil {
		t.Fatal(err)
	}
	var got [][3]float64
	for _, e := range trace.TraceEvents[1:] {
		got = append(got, [3]float64{float64(e.Thread), e.Start, e.Duration})
	}
	if want := [][3]float64{{1000, 0, 10000}, {1001, 5000, 10000}, {1000, 11000, 9000}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestSummaryGivesCountMedianAndTail(t *testing.T) {
	spans := append(slices.Repeat([][2]int{{0, 2}}, 18), [2]int{0, 7}, [2]int{0, 12})
	if got, want := recorded(spans...).Summary()[1], []string{"GPU", "trace", "20", "2.00 ms", "7.00 ms", "█···▁····▁"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
