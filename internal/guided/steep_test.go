package guided

import (
	"context"
	"testing"

	"prizecut/internal/board"
	"prizecut/internal/columns"
	"prizecut/internal/core"
	"prizecut/internal/paths"
	"prizecut/internal/testkit"
	"prizecut/problem/generate"
)

// Only instances beyond brute force get steep prices by themselves. The sweep shares no search with the labels.
func TestLabelsOnASteepOutlookAgreeWithTheSweep(t *testing.T) {
	searched := 0
	for seed := range uint64(24) {
		source, err := generate.Instance("accept", 17, seed)
		testkit.Must(t, err)
		in := core.Compile(source)
		optimum := swept(t, in)
		demanding := func() *board.Board {
			b := board.New(in, "", nil)
			b.Demand(optimum)
			return b
		}
		shown := demanding()
		s := columns.New(in, shown, 1<<30, func(context.Context) bool { return false })
		s.Show = func(o *paths.Outlook) {
			if o.Steepness == 1 || shown.Floor() == optimum { // from then on, the optimum may be trimmed away
				return
			}
			b := demanding()
			finish(t, New(b, Query{Outlook: only(o), Width: 1 << 20, MaxBytes: 1 << 30}))
			if searched++; !b.Closed() || b.Floor() != optimum {
				t.Errorf("seed %d: %d to %d, want %d", seed, b.Floor(), b.Bound(), optimum)
			}
		}
		for step := 0; step < 200 && shown.Floor() < optimum; step++ {
			testkit.Must(t, s.Step(t.Context()))
		}
		s.Close()
	}
	if t.Log(searched); searched < 10 {
		t.Errorf("only %d searches had a steep outlook", searched)
	}
}
