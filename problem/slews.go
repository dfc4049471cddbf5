package problem

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"
	"sort"

	"prizecut/internal/util/limit"
)

// Of two runs with pointing and no such run between them, the later starts at least the time of their turn after the
// earlier ends. The turn is from the angles at that end to those at that start.

// A Pointing gives angles by time: linear between its aims, and level beyond them.
type Pointing []Aim

// An Aim is one to three angles at a time.
type Aim struct {
	Time   int64
	Angles []int64
}

// A Slew says how long a machine takes to turn.
type Slew struct {
	Max   bool        // the turn is the largest of the axes' differences, and not their sum
	Times []SlewPoint // linear between these, and level beyond them
}

// A SlewPoint is the time that some turn takes.
type SlewPoint struct{ Turn, Time int64 }

// between returns the value at x of the line through two points.
func between(x *big.Rat, x0, y0, x1, y1 int64) *big.Rat {
	y := new(big.Rat).Sub(x, big.NewRat(x0, 1))
	return y.Add(y.Mul(y, big.NewRat(y1-y0, x1-x0)), big.NewRat(y0, 1))
}

func (p Pointing) angle(axis int, time int64) *big.Rat {
	k := sort.Search(len(p), func(k int) bool { return p[k].Time > time })
	if k == 0 || k == len(p) {
		return big.NewRat(p[max(k-1, 0)].Angles[axis], 1)
	}
	return between(big.NewRat(time, 1), p[k-1].Time, p[k-1].Angles[axis], p[k].Time, p[k].Angles[axis])
}

// Takes returns the time that a turn takes, rounded up, from one pointing at an end to another at a start.
func (s *Slew) Takes(from Pointing, end int64, to Pointing, start int64) int64 {
	turn := new(big.Rat)
	for axis := range from[0].Angles {
		own := new(big.Rat).Sub(from.angle(axis, end), to.angle(axis, start))
		if !s.Max {
			turn.Add(turn, own.Abs(own))
		} else if own.Abs(own).Cmp(turn) > 0 {
			turn = own
		}
	}
	k := slices.IndexFunc(s.Times, func(p SlewPoint) bool { return big.NewRat(p.Turn, 1).Cmp(turn) > 0 })
	switch k {
	case -1:
		return s.Times[len(s.Times)-1].Time
	case 0:
		return s.Times[0].Time
	}
	exact := between(turn, s.Times[k-1].Turn, s.Times[k-1].Time, s.Times[k].Turn, s.Times[k].Time)
	negated := new(big.Int).Neg(exact.Num())
	return -negated.Div(negated, exact.Denom()).Int64()
}

// Longest returns the most time that any turn takes. A nil slew takes none.
func (s *Slew) Longest() (longest int64) {
	for k := 0; s != nil && k < len(s.Times); k++ {
		longest = max(longest, s.Times[k].Time)
	}
	return longest
}

func (v *verifier) checkSlews(machine int) {
	slew := v.TermsOn(machine).Slew
	var last *Placement
	for _, p := range v.lines[machine] {
		to := v.Tasks[p.Task].TermsIn(p.Window).Pointing
		if slew == nil || to == nil {
			continue
		}
		if last != nil && !v.IsPast(p) {
			need := slew.Takes(v.Tasks[last.Task].TermsIn(last.Window).Pointing, v.End(*last), to, p.Start)
			if gap := p.Start - v.End(*last); gap < need {
				v.report("task %q starts %s after task %q ends, but their slew takes %s%s",
					v.Tasks[p.Task].ID, v.Units.Length(gap), v.Tasks[last.Task].ID, v.Units.Length(need), v.on(machine))
			}
			if v.IsPast(*last) {
				v.checkPreparation(p, machine, need, "slew")
			}
		}
		last = &p
	}
}

func (s *Slew) validate() error {
	if s == nil {
		return nil
	}
	if len(s.Times) == 0 || len(s.Times) > limit.Points {
		return errors.New("slew: time must have from 1 point to the limit of 1,000")
	}
	for k, p := range s.Times {
		if p.Turn < 0 || p.Turn > limit.Amount || p.Time < 0 || p.Time > limit.Span ||
			k > 0 && p.Turn <= s.Times[k-1].Turn {
			return errors.New("slew: the turns must rise, and no turn or time may be negative or past the limits")
		}
	}
	return nil
}

// outruns reports whether the time of a turn can change faster than time passes. Then a later start could be too early.
func (s *Slew) outruns(p Pointing) bool {
	var steepest, fastest float64
	for k := 1; k < len(s.Times); k++ {
		a, b := s.Times[k-1], s.Times[k]
		steepest = max(steepest, math.Abs(float64(b.Time-a.Time))/float64(b.Turn-a.Turn))
	}
	for k := 1; k < len(p); k++ {
		var sum, largest float64
		for axis, angle := range p[k].Angles {
			own := math.Abs(float64(angle - p[k-1].Angles[axis]))
			sum, largest = sum+own, max(largest, own)
		}
		if s.Max {
			sum = largest
		}
		fastest = max(fastest, sum/float64(p[k].Time-p[k-1].Time))
	}
	return steepest*fastest > 1+1e-15
}

// validatePointing checks that of all windows, against the slews of their machines.
func (in *Instance) validatePointing() error {
	axes := 0
	for i := range in.Tasks {
		task := &in.Tasks[i]
		for k := range task.Modes {
			pointing := task.TermsIn(k).Pointing
			if axes == 0 && len(pointing) > 0 {
				axes = len(pointing[0].Angles)
			}
			if cause := in.pointingFault(task, k, axes); cause != "" {
				return &TaskError{i, task.ID, fmt.Sprintf("window %d: %s", k, cause)}
			}
		}
	}
	return nil
}

func (in *Instance) pointingFault(task *Task, window, axes int) string {
	pointing := task.TermsIn(window).Pointing
	if pointing == nil {
		return ""
	}
	if len(pointing) == 0 || len(pointing) > limit.Points {
		return "pointing must have from 1 point to the limit of 1,000"
	}
	for k, aim := range pointing {
		switch {
		case len(aim.Angles) != axes || axes < 1 || axes > 3:
			return "all pointing must have the same number of angles, from 1 to 3"
		case k > 0 && aim.Time <= pointing[k-1].Time:
			return "the times of pointing must rise"
		case max(aim.Time, -aim.Time) > limit.Time ||
			max(slices.Max(aim.Angles), -slices.Min(aim.Angles)) > limit.Amount:
			return "a time or an angle of pointing is past the limits"
		}
	}
	slews := false
	for machine := range max(len(in.Machines), 1) {
		slew, id := in.TermsOn(machine).Slew, in.machineID(machine)
		slews = slews || slew != nil
		if slew != nil && (task.OpenOn(window, id) || slices.Contains(task.TermsIn(window).With, id)) &&
			slew.outruns(pointing) {
			return "the pointing moves faster than the machine can follow"
		}
	}
	if !slews {
		return "pointing needs a slew, which says how long a turn takes"
	}
	return ""
}
