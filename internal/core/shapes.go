package core

import (
	"slices"

	"prizecut/internal/util/whole"
	"prizecut/problem"
)

// How an instance gets its Flex.

// maxSpelt is the most tasks whose families the engines for a matrix may take as one.
const maxSpelt = 1000

// needsFlex reports whether an instance has rules that do not come down to slots of one length and prize, and to a matrix.
func needsFlex(source *problem.Instance) bool {
	setups := hasSetups(source)
	if setups && (source.SetupRule != problem.Pairs || source.SetupCost > 0) || slices.ContainsFunc(source.Limits, func(l problem.Limit) bool { return l.Stock }) {
		return true
	}
	for _, terms := range source.MachineTerms {
		if terms.Setups != nil {
			return true
		}
	}
	for i := range source.Tasks {
		t := &source.Tasks[i]
		if t.Flexible() || t.Penalty > 0 || t.Curve != nil || source.Families != nil && (len(source.Tasks) > maxSpelt || t.Visits != nil) {
			return true
		}
		for _, m := range t.Modes {
			if m.Terms != nil && (len(m.Terms.With) > 0 || m.Terms.Curve != nil || setups && m.Terms.Family != "") {
				return true
			}
		}
	}
	return false
}

func hasSetups(source *problem.Instance) bool {
	for _, terms := range source.MachineTerms {
		if terms.Setups != nil {
			return true
		}
	}
	return source.Setups != nil || source.Families != nil
}

// A role is the part that a run has in its task. Only those of a split task lack either end.
type role struct{ first, last bool }

var entire = role{true, true}

// addPieces appends the tasks here for the pieces of one of the user's, which take the ways of any piece. Their rows make
// the first and the last run together, and keep their sum.
func (c *tier) addPieces(index int, ways []way) {
	t, f, own := &c.source.Tasks[index], c.Ties.Flex, len(c.Tasks)-1
	var chain []int
	for k := range t.Pieces() {
		chain = append(chain, len(c.Tasks))
		c.addRun(index, false, role{k == 0, k == t.Pieces()-1}, ways)
		f.Whole[chain[k]] = own
	}
	last, first := len(chain)-1, len(c.Ties.Rows)
	c.rows.tally(chain[:1], chain[last:], 0)
	c.rows.tally(chain[last:], chain[:1], 0)
	for k := 1; k < last; k++ {
		c.rows.tally(chain[k:k+1], chain[k-1:k], 0)
	}
	c.rows.keepSum(chain, 1, t.Duration)
	c.rows.keepSum(chain, -1, t.LeastIn(-1))
	for k := first; k < len(c.Ties.Rows); k++ {
		c.Ties.Rows[k].Own, c.Ties.Rows[k].Need = true, false
	}
	f.Splits[own], c.chains[index] = Split{chain, t.Split, t.LeastIn(-1), t.Duration, c.splitPrize(index)}, append(c.chains[index], chain)
}

// splitPrize returns a bound on what all pieces of one of the user's tasks earn.
func (c *tier) splitPrize(index int) int64 {
	t := &c.source.Tasks[index]
	var most, bonus int64
	for k := range t.Windows {
		if most = max(most, c.source.MostIn(index, k)); t.TermsIn(k).Replanned != nil {
			bonus = max(bonus, t.TermsIn(k).Replanned.Bonus)
		}
	}
	return (most + bonus*int64(t.Pieces())) * c.parts
}

// lasting returns the parts of some ways whose runs take from least to most time of their own.
func lasting(t *problem.Task, ways []way, least, most int64) (kept []way) {
	for _, w := range ways {
		longest := min(w.Duration+w.extra, t.Warmup+most+t.Cooldown)
		w.Duration = max(w.Duration, t.Warmup+least+t.Cooldown)
		if w.extra = longest - w.Duration; w.extra >= 0 && w.fits() {
			kept = append(kept, w)
		}
	}
	return kept
}

// shape returns that of a run, in the user's times.
func (c *tier) shape(index int, r role, w way) Shape {
	t, source := &c.source.Tasks[index], c.source
	s := Shape{Extra: min(w.extra, w.Deadline-w.Release-w.Duration), LastStart: min(w.lastStart, w.Latest()), Family: c.familyOf(index, w.window),
		Rate: whole.Share(t.Rate, source.RateUnit, c.parts), Due: forever}
	if curve := t.CurveIn(w.window); r.first && curve != nil {
		s.Curve = curve
	} else if r.first {
		s.Prize = t.PrizeIn(w.window) * c.parts
	}
	if mark := t.TermsIn(w.window).Replanned; mark != nil {
		s.Prize += mark.Bonus * c.parts
	}
	if s.Prize += s.Rate * (w.Duration - t.Warmup - t.Cooldown); r.last && t.Penalty > 0 && t.Due < w.Deadline-t.Cooldown {
		s.Due, s.Penalty = t.Due+t.Cooldown, whole.Share(t.Penalty, source.RateUnit, c.parts)
	}
	for _, lane := range c.ways.lanesIn(t, w.window, w.Lane) {
		s.Seats = append(s.Seats, c.ways.seat(t, w, lane))
	}
	return s
}

// prizeRange returns bounds on what a slot earns. Its curve is over starts that lie some time after the slot's.
func (s *Shape) prizeRange(slot Slot, after, parts int64) (least, most int64) {
	least, most = s.Prize+min(s.Rate*s.Extra, 0), s.Prize+max(s.Rate*s.Extra, 0)
	if s.Curve != nil {
		low, high := s.Curve.Between(slot.Release+after, s.LastStart+after)
		least, most = least+low*parts, most+high*parts
	}
	return least - s.Penalty*max(slot.Deadline-s.Due, 0), most - s.Penalty*max(slot.Release+slot.Duration-s.Due, 0)
}

// rebase makes time start at 0. It takes the place of rescale.
func (in *Instance) rebase() {
	in.timeUnit, in.prizeUnit = 1, 1
	for _, slot := range in.Slots {
		in.origin = min(in.origin, slot.Release)
	}
	shift := func(times ...*int64) {
		for _, t := range times {
			*t = min(max(*t, in.origin-NoMax), in.origin+NoMax) - in.origin
		}
	}
	for i := range in.Slots {
		s := &in.Ties.Flex.Shapes[i]
		shift(&in.Slots[i].Release, &in.Slots[i].Deadline, &s.LastStart, &s.Due)
		for k := range s.Seats {
			shift(&s.Seats[k].Opens, &s.Seats[k].First, &s.Seats[k].Last)
		}
		s.Curve = near(s.Curve, in.origin+in.TaskOf(i).Warmup, in.Slots[i].Release, s.LastStart)
	}
}

// near returns the points of a curve that bear on the starts from first to last, with those counted from an origin.
func near(curve problem.Curve, origin, first, last int64) (points problem.Curve) {
	for k, p := range curve {
		if (k+1 == len(curve) || curve[k+1].Start-origin > first) && (len(points) == 0 || points[len(points)-1].Start < last) {
			points = append(points, problem.Point{Start: p.Start - origin, Prize: p.Prize})
		}
	}
	return points
}
