package report

import (
	"fmt"
	"strings"
	"time"
)

// A chart draws prize and bound over the time of the solve, in a square of 100.
type chart struct {
	Prize, Bound       string // points of lines
	Low, High, Seconds string
}

func newChart(r Report) *chart {
	history := r.Result.History
	if !r.Result.HasSchedule() || len(history) == 0 {
		return nil
	}
	// The first values are far off, and would flatten the rest.
	margin := max(2*(r.Result.Bound-r.Result.Objective), max(r.Result.Bound, -r.Result.Bound)/8, 1)
	low, high := r.Result.Objective-margin, r.Result.Bound+margin
	total := max(r.Result.Stats.Elapsed, time.Microsecond)
	var prize, bound strings.Builder
	for i, p := range history {
		until := total
		if i+1 < len(history) {
			until = history[i+1].Elapsed
		}
		step := func(line *strings.Builder, value int64) {
			y := 100 * float64(high-min(max(value, low), high)) / float64(high-low)
			fmt.Fprintf(line, "%.2f,%.2f %.2f,%.2f ", 100*p.Elapsed.Seconds()/total.Seconds(), y,
				100*until.Seconds()/total.Seconds(), y)
		}
		if step(&bound, p.Bound); p.HasSchedule {
			step(&prize, p.Objective)
		}
	}
	units := r.Instance.Units
	return &chart{prize.String(), bound.String(), units.Prize(low), units.Prize(high),
		fmt.Sprintf("%.3g s", total.Seconds())}
}
