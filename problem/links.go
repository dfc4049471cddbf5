package problem

import (
	"fmt"

	"prizecut/internal/util/limit"
	"prizecut/internal/util/text"
)

// A Link bounds the time from the end of one task to the start of another, if both run. Of a task with several runs,
// its last end and its first start count.
type Link struct {
	From, To string // ids
	Min      int64  // may be negative
	Max      *int64 // nil is none
}

// Describe words a link.
func (l Link) Describe(units Units) string {
	bounds := "at least " + units.Length(l.Min)
	if l.Max != nil {
		bounds = units.Length(l.Min) + " to " + units.Length(*l.Max)
	}
	return fmt.Sprintf("the link from %s to %s (%s)", text.Quote(l.From), text.Quote(l.To), bounds)
}

func (in *Instance) linkFault(l Link, known map[string]bool) string {
	switch {
	case !known[l.From]:
		return in.unknownTask(l.From)
	case !known[l.To]:
		return in.unknownTask(l.To)
	case l.From == l.To:
		return fmt.Sprintf("it ties task %q to itself: the gaps between a task's runs belong in its visits",
			text.Short(l.From))
	case l.Min < -limit.Span || l.Min > limit.Span || l.Max != nil && *l.Max > limit.Span:
		return "its bounds are past the limit of 10^15 time units"
	case l.Max != nil && l.Min > *l.Max:
		return fmt.Sprintf("min %s is above max %s", in.Units.Length(l.Min), in.Units.Length(*l.Max))
	}
	return ""
}

func (v *verifier) checkLinks() {
	if len(v.Links) == 0 {
		return
	}
	starts, ends := map[int]int64{}, map[int]int64{}
	for _, p := range v.runs {
		if _, ran := starts[p.Task]; !ran {
			starts[p.Task], ends[p.Task] = p.Start, v.End(p)
		}
		starts[p.Task], ends[p.Task] = min(starts[p.Task], p.Start), max(ends[p.Task], v.End(p))
	}
	for _, l := range v.Links {
		from, to := v.index()[l.From], v.index()[l.To]
		end, first := ends[from]
		start, second := starts[to]
		if gap := start - end; first && second && v.Binds(from, to) && (gap < l.Min || l.Max != nil && gap > *l.Max) {
			v.report("task %q starts %s after task %q ends, which breaks %s", l.To, v.Units.Length(gap), l.From,
				l.Describe(v.Units))
		}
	}
}
