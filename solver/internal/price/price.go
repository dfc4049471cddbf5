// Package price bounds a model by prices on all that ties the machines' paths together. It narrows the model by those
// prices, and closes it by branching or by labels.
package price

import (
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"

	"prizecut/internal/model"
	"prizecut/internal/shared"
	"prizecut/solver/internal/search"
)

const (
	none  = model.None
	never = model.Never
)

// tuning holds the numbers that steer the engines. No proof rests on them.
var tuning = struct {
	cellsPerHold, cellWeight                                   float64 // a resource's cells in a mean hold, and their weight beside the jobs' rows
	maxCells, marketCells, marketHeat, marketPace, marketDecay float64
	marketSteps                                                int
	rowsPerLink                                                float64

	piecesPerRun, maxPieces int64 // of a node in routes: in the length of its run, and on average in all
	maxInstants             int   // the most nodes for which work that grows with their square is done
	longestCycle            int   // that routes learn to avoid
	maxNeighbours           int

	cheapSearch, manyArcs int
	bucketsPerRun         [2]int64 // of the sieve of routes
	likelyArcs            int      // of each stop

	firstPace                float64 // of the descent, as a part of each job's share of the gap
	slower, longer           float64 // the pace and the rounds get by these factors
	firstRound, longestRound float64 // in steps
	refined, settled         float64 // the parts of the gap that a round may be able to gain, for the relaxation to be refined, and to end
	worthRefining            float64
	maxSize                  int // the work of one evaluation, beyond which nothing is refined

	branchPace, timeBranching float64
	leastRounds               int
	branchRounds              int

	firstWidth, wider, narrower int     // of the labels' probes, how much they grow, and how many times narrower a beam is
	growth                      float64 // of the states from one probe to the next
	maxChoices                  int64   // the starts and lengths of a node that labels try
}{cellsPerHold: env("CH", 64), maxCells: 60_000, marketCells: env("CR", 4), marketHeat: env("MH", 0.5), marketPace: env("MP", 0.1), marketDecay: env("MD", 0.03), marketSteps: int(env("MS", 100)), cellWeight: 1, rowsPerLink: 6, piecesPerRun: 2, maxPieces: 16, maxInstants: 2000, longestCycle: 12, maxNeighbours: 24,
	cheapSearch: 1500, manyArcs: 50_000, bucketsPerRun: [2]int64{int64(env("B0", 32)), int64(env("B1", 3))}, likelyArcs: int(env("LA", 5)),
	firstPace: env("FP", 0.2), slower: 0.6, longer: 1.15, firstRound: 8, longestRound: 100, refined: 0.5, settled: 0.03, worthRefining: 0.1, maxSize: 60 * shared.Millisecond,
	branchPace: 0.1, timeBranching: 0.5, leastRounds: 3, branchRounds: 3,
	firstWidth: 64, wider: 3, narrower: 8, growth: 4, maxChoices: 600}

func env(name string, value float64) float64 {
	if v, err := strconv.ParseFloat(os.Getenv(name), 64); err == nil {
		return v
	}
	return value
}

var debug = os.Getenv("DBG") != ""

// A root finds the prices of a whole model, on ever finer relaxations.
type root struct {
	*descent
	w       *shared.Worker
	rows    *rows
	memory  *memory
	spacing int64
	filler  search.Filler
	freedom float64 // of the relaxation's model

	history []float64 // the bound after each round since the last refinement
	coarser float64   // the bound before the spacing was last made finer
	fixedAt float64   // the gap at the last fixing
}

// Run prices and branches until it has closed the state.
func Run(w *shared.Worker) {
	r := newRoot(w)
	for !w.Closed() && r.improve() {
		continue
	}
	if !w.Closed() && !w.Without["branching"] {
		r.branch()
	}
	for !w.Closed() && w.Without["branching"] {
		r.publish(true)
		w.Wait()
	}
}

func newRoot(w *shared.Worker) *root {
	m := w.Narrowed().Clone()
	m.NarrowTo(w.Target())
	w.Spend(300 * len(m.Slots))
	r := &root{w: w, rows: newRows(w.Model, false), memory: newMemory(len(m.Jobs)), spacing: firstSpacing(m), filler: search.NewFiller(w), coarser: math.Inf(1)}
	w.Narrow(m)
	plan, _, _ := w.Best()
	prices, scale := firstPrices(w.Model, m, r.rows, plan, w.Meter)
	relaxed := newRelaxation(m, r.rows, r.memory, r.spacing, w.Meter)
	r.descent, r.freedom, r.fixedAt = newDescent(relaxed, newStride(relaxed, prices), prices), m.Freedom(), float64(never)
	r.pace = min(tuning.firstPace*r.gap(w.Target())/float64(len(m.Jobs)), scale)
	if debug {
		fmt.Fprintf(os.Stderr, "market %.1fms %.1f\n", float64(w.Work)/1e6, r.least)
	}
	r.tighten()
	return r
}

// firstSpacing returns one that is a small part of most runs, as far as the grids then have not too many arcs.
func firstSpacing(m *model.Model) int64 {
	const perRun, maxArcs = 24, 3_000_000
	var slack float64
	durations := []int64{never}
	for i := range m.Slots {
		if s := &m.Slots[i]; s.Open() && s.Lane != none {
			slack, durations = slack+float64(s.Deadline-s.Release-s.Duration), append(durations, max(s.Duration, m.Lattice))
		}
	}
	slices.Sort(durations)
	spacing := max(float64(durations[(len(durations)-1)/4])/perRun, slack/maxArcs)
	return max(int64(min(spacing, slack))/m.Lattice, 1) * m.Lattice
}

// rebuild makes the relaxation anew, of the narrowed model.
func (r *root) rebuild() {
	m := r.w.Narrowed()
	r.descent, r.freedom = newDescent(newRelaxation(m, r.rows, r.memory, r.spacing, r.w.Meter), r.stride, r.mean), m.Freedom()
	r.fixedAt = float64(never)
	r.tighten()
}

func (r *root) tighten() {
	if r.m.Impossible() {
		r.w.Exhaust()
	}
	r.w.Tighten(r.m.Floor(r.least))
}

// improve takes a round of steps, and refines the relaxation if they gain little. It reports whether there is more to gain.
func (r *root) improve() bool {
	r.round(r.w.Target())
	r.tighten()
	if debug {
		fmt.Fprintf(os.Stderr, "%6.1fms bound %.2f est %.2f target %d pace %.4f noise %.2f len %.0f size %d spacing %d %t nodes %d rows %d\n", float64(r.w.Work)/1e6, r.least, r.last, r.w.Target(), r.pace, r.noise, r.length, r.size(), r.spacing, r.coarse, len(r.nodes), len(r.centre))
	}
	if r.w.Closed() {
		return false
	}
	open := (math.Abs(r.gain) + r.noise) / r.gap(r.w.Target())
	if open > tuning.refined {
		return true
	}
	if r.refine() {
		r.pace = max(r.pace, tuning.firstPace*r.gap(r.w.Target())/float64(4*len(r.m.Jobs)))
		r.history = r.history[:0]
	}
	r.history = append(r.history, r.last)
	half := len(r.history) / 2
	settled := half >= tuning.leastRounds && slices.Max(r.history[half:])-slices.Min(r.history[half:])+r.noise < tuning.settled*r.gap(r.w.Target())
	r.publish(settled)
	return !settled
}

// publish narrows the shared model and hands over the prices, if the gap has shrunk much since it last did.
func (r *root) publish(last bool) {
	if last && r.owed > 0 {
		r.try(r.mean, true)
		r.tighten()
	}
	gap := r.least - float64(r.w.Target())
	if gap > 0.75*r.fixedAt && !last || gap >= r.fixedAt || gap < 0 || r.owed > 0 {
		return
	}
	r.fixedAt = gap
	r.recentre()
	narrowed, losses := r.fix(r.w.Target())
	narrowed.Intersect(r.w.Narrowed())
	if narrowed.Impossible() {
		r.w.Exhaust()
		return
	}
	r.w.Narrow(narrowed)
	r.w.SetPrices(&shared.Prices{Bound: r.bound, Jobs: slices.Clone(r.centre[:len(r.m.Jobs)]), Losses: losses, Detail: newGuide(r.relaxation)})
	r.filler.Fill(r.runs())
	if narrowed.Freedom() < 0.6*r.freedom {
		r.rebuild()
		r.fixedAt = gap
	}
}

// refine makes the grids finer, or lets the routes remember more. It reports whether it could.
func (r *root) refine() bool {
	if r.size() > tuning.maxSize+int(r.w.Work/20) || 4*r.bytes() > r.w.MaxBytes {
		return false
	}
	learnt := false
	for k, path := range r.paths {
		s := &r.stretches[k%len(r.stretches)]
		learnt = s.paths != nil && s.learn(path) || learnt
	}
	if r.coarse && r.spacing > r.m.Lattice && r.coarser-r.last > tuning.worthRefining*r.gap(r.w.Target()) {
		r.coarser = r.last
		r.spacing = max(r.spacing/3/r.m.Lattice, 1) * r.m.Lattice
		r.rebuild()
		return true
	}
	for k := 0; k < len(r.stretches) && learnt; k++ {
		if routes, ok := r.stretches[k].paths.(*routes); ok {
			routes.updateMemory()
		}
	}
	if learnt {
		r.evaluate(r.current, false)
		r.last = r.bound
	}
	return learnt
}
