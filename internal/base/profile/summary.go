package profile

import (
	"fmt"
	"slices"
	"strconv"
	"time"
)

// Summary returns a table with a row for each kind of span, in the order of their first appearance.
func (r *Recorder) Summary() [][]string {
	var kinds [][2]string
	durations := map[[2]string][]time.Duration{}
	for _, s := range r.Spans() {
		kind := [2]string{s.Track, s.Name}
		if durations[kind] == nil {
			kinds = append(kinds, kind)
		}
		durations[kind] = append(durations[kind], s.End.Sub(s.Start))
	}
	rows := [][]string{{"TRACK", "PASS", "COUNT", "MEDIAN", "95%", "LEAST TO MOST"}}
	for _, kind := range kinds {
		all := durations[kind]
		slices.Sort(all)
		percentile := func(p int) string { return fmt.Sprintf("%.2f ms", all[(p*len(all)+99)/100-1].Seconds()*1e3) }
		rows = append(rows, []string{kind[0], kind[1], strconv.Itoa(len(all)), percentile(50), percentile(95), histogram(all)})
	}
	return rows
}

// histogram draws sorted durations in even bins.
func histogram(sorted []time.Duration) string {
	var counts [10]int
	for _, d := range sorted {
		counts[int(d-sorted[0])*len(counts)/int(sorted[len(sorted)-1]-sorted[0]+1)]++
	}
	bars, tallest := []rune("·▁▂▃▄▅▆▇█"), slices.Max(counts[:])
	var drawn []rune
	for _, count := range counts {
		drawn = append(drawn, bars[(8*count+tallest-1)/tallest])
	}
	return string(drawn)
}
