package sweep

import (
	"testing"
	"time"

	"prizecut/internal/bound/lagrange"
	"prizecut/internal/core"
	"prizecut/internal/testkit"
	"prizecut/problem/generate"
)

func TestHurryFitsTheWidthToTheTimeLeft(t *testing.T) {
	began := time.Unix(0, 0)
	h := hurry{began: began, deadline: began.Add(11 * time.Second), widths: 1000}
	for _, c := range []struct{ elapsed, buckets, want int }{{1, 10, 500}, {1, 100, 90}, {10, 9, 10}, {12, 1, 1}} {
		if got := h.width(began.Add(time.Duration(c.elapsed)*time.Second), c.buckets, 500); got != c.want {
			t.Errorf("%+v: got %d", c, got)
		}
	}
}

func TestLatePassNarrowsOnlyOnceItIsNoProof(t *testing.T) {
	source, err := generate.Instance("dense", 16, 1)
	testkit.Must(t, err)
	in := core.Compile(source)
	for width, want := range map[int]int{2: 1, 1 << 20: 1 << 20} {
		b := testkit.State(in, 0, false)
		s := New(in, b, false, 1<<30)
		s.dual = lagrange.NewFlat(in)
		testkit.Must(t, s.dual.Settle(t.Context()))
		p := s.newPass(width)
		p.deadline = time.Unix(1, 0)
		testkit.Must(t, p.run(t.Context().Err))
		if proved := p.cutOff < float64(b.Incumbent()+1); p.width != want || proved != (want > 1) {
			t.Errorf("from a width of %d it came to %d, and cut off %g at a prize of %d", width, p.width, p.cutOff, b.Incumbent())
		}
	}
}
