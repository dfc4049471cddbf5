// Package price bounds a model by prices on all that ties the machines' paths together. It narrows the model by those
// prices, and closes it by branching or by labels.
package price

import (
	"math"
	"slices"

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
	cellsPerHold float64 // a resource's cells in a mean hold
	maxCells     float64 // of all resources together
	rowsPerLink  float64

	marketCells float64 // the cells of time in a mean run, in the market that gives the first prices
	marketHeat  float64 // how widely a job spreads its demand at first, as a part of its worth
	marketPace  float64 // of the market's prices, which decays to marketDecay of it in marketSteps steps
	marketDecay float64
	marketSteps int
	marketSize  int // the offers and spans of all steps together, above which it takes fewer

	piecesPerRun, maxPieces int64 // of a node in routes: in the length of its run, and on average in all
	maxInstants             int   // the most nodes for which work that grows with their square is done
	longestCycle            int   // that routes learn to avoid
	maxNeighbours           int   // that a route remembers at one stop

	cheapSearch   int      // the labels up to which a search of routes needs no sieve
	manyArcs      int      // from which routes are estimated on the likely arcs
	bucketsPerRun [2]int64 // of the sieve of routes
	likelyArcs    int      // of each stop
	estimates     int64    // the work on them between two exact evaluations, in evaluations

	firstPace                float64 // of the descent, as a part of each job's share of the gap
	commonPace               float64 // of all jobs' prices together, as a multiple of the pace
	creeping                 int     // the rounds in a row with a small gain, after which the pace doubles
	slower, longer           float64 // the pace and the rounds get by these factors
	steady                   float64 // the part of its pace at which a price must drift, to be hastened
	firstRound, longestRound float64 // in steps
	// the part of the gap that a round must be able to gain, or else the relaxation is refined
	refined float64
	settled float64 // and the part below which the descent ends
	// and the part below which that may be by a finer grid, which costs three times as much
	finer         float64
	leastRounds   int     // over which it must have settled
	worthRefining float64 // the part of the gap that a finer grid must have gained, for another to follow
	maxSize       int     // the work of one evaluation, beyond which nothing is refined

	branchPace    float64 // of the descent below the root, as a part of the gap
	timeBranching float64 // the weight of a branch on a run's time beside one on its job
	branchRounds  int     // of the descent at each branch

	growth       float64 // of the states from one probe to the next
	leastPromise float64 // of labels, while their probes are far from the best plan
	maxChoices   int64   // the starts and lengths of a node that labels try

	firstBlock   int     // the jobs of a block in the first pass
	blockSteps   int64   // the starts of a node at which its charge is taken
	blockValue   int64   // to which a job's mean value is scaled
	blockPromise float64 // of blocks, for the part of the gap that their pass is likely to close
}{
	cellsPerHold: 64, maxCells: 60_000, rowsPerLink: 6,
	marketCells: 4, marketHeat: 0.5, marketPace: 0.1, marketDecay: 0.03, marketSteps: 100, marketSize: 20_000_000,
	piecesPerRun: 2, maxPieces: 16, maxInstants: 2000, longestCycle: 12, maxNeighbours: 12,
	cheapSearch: 1500, manyArcs: 50_000, bucketsPerRun: [2]int64{32, 3}, likelyArcs: 5, estimates: 3,
	firstPace: 0.2, commonPace: 5, creeping: 3,
	slower: 0.6, steady: 0.6, longer: 1.15, firstRound: 8, longestRound: 100,
	refined: 0.5, finer: 0.05, settled: 0.03, leastRounds: 3, worthRefining: 0.1, maxSize: 60 * shared.Millisecond,
	branchPace: 0.1, timeBranching: 0.5, branchRounds: 3,
	growth: 8, leastPromise: 0.35, maxChoices: 600,
	firstBlock: 8, blockSteps: 64, blockValue: 1000, blockPromise: 12,
}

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
	t := &tree{root: r, passed: -never}
	for !w.Closed() && r.improve() {
		t.tryWhole()
	}
	if !w.Closed() && !w.Without["holds"] && keepsHolds(w.Model) {
		r.keepHolds()
	}
	if !w.Closed() && !w.Without["branching"] {
		t.branch()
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
	r := &root{w: w, rows: newRows(w.Model, false), memory: newMemory(len(m.Jobs)), spacing: firstSpacing(m),
		filler: search.NewFiller(w), coarser: math.Inf(1)}
	w.Narrow(m)
	w.Tighten(m.LoadBound())
	plan, _, _ := w.Best()
	prices, scale := firstPrices(w.Model, m, r.rows, plan, w.Meter)
	relaxed := newRelaxation(m, r.rows, r.memory, r.spacing, w.Meter)
	prices = relaxed.temper(prices)
	r.descent, r.freedom, r.fixedAt =
		newDescent(relaxed, newStride(relaxed, prices), prices), m.Freedom(), float64(never)
	r.pace = min(tuning.firstPace*r.gap(w.Target())/float64(len(m.Jobs)), scale)
	r.tighten()
	return r
}

// firstSpacing returns one that is a small part of most runs, as far as the grids then have not too many arcs.
func firstSpacing(m *model.Model) int64 {
	const perRun, maxArcs = 24, 3_000_000
	var slack float64
	durations := []int64{never}
	for _, s := range m.AllOpen {
		if s.Lane != none {
			slack, durations = slack+float64(s.Deadline-s.Release-s.Duration),
				append(durations, max(s.Duration, m.Lattice))
		}
	}
	slices.Sort(durations)
	spacing := max(float64(durations[(len(durations)-1)/4])/perRun, slack/maxArcs)
	return max(int64(min(spacing, slack))/m.Lattice, 1) * m.Lattice
}

// keepHolds goes on with paths that keep the resources, unless they are too dear. Branching is quicker
// without, so it then goes back to the others.
func (r *root) keepHolds() {
	plain := *r
	r.rows = r.rows.keeping(r.centre, r.w.Target)
	r.descent = &descent{stride: newStride(r.relaxation, slices.Clone(r.centre)), mean: r.centre}
	r.history = nil
	r.rebuild()
	r.pace = tuning.firstPace * r.gap(r.w.Target()) / float64(len(r.m.Jobs))
	for !r.w.Closed() && r.size() < tuning.maxSize && r.improve() {
		continue
	}
	plain.fixedAt = min(plain.fixedAt, r.fixedAt)
	*r = plain
}

// rebuild makes the relaxation anew, of the narrowed model.
func (r *root) rebuild() {
	m := r.w.Narrowed()
	r.descent, r.freedom =
		newDescent(newRelaxation(m, r.rows, r.memory, r.spacing, r.w.Meter), r.stride, r.mean), m.Freedom()
	r.fixedAt = float64(never)
	r.tighten()
}

func (r *root) tighten() {
	if r.m.Impossible() {
		r.w.Exhaust()
	}
	r.w.Tighten(r.m.Floor(r.least))
}

// improve takes a round of steps, and refines the relaxation if they gain little. It reports whether
// there is more to gain.
func (r *root) improve() bool {
	r.round(r.w.Target())
	r.tighten()
	if r.w.Closed() {
		return false
	}
	open := (math.Abs(r.gain) + r.noise) / r.gap(r.w.Target())
	if open > tuning.refined {
		return true
	}
	if r.refine(open) {
		r.pace = max(r.pace, tuning.firstPace*r.gap(r.w.Target())/float64(4*len(r.m.Jobs)))
		r.history = r.history[:0]
	}
	r.history = append(r.history, r.last)
	half := len(r.history) / 2
	settled := half >= tuning.leastRounds &&
		slices.Max(r.history[half:])-slices.Min(r.history[half:])+r.noise < tuning.settled*r.gap(r.w.Target())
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
	if last && narrowed.Freedom() < 0.6*r.freedom { // labels are much quicker on what is left
		r.mean = r.centre
		r.rebuild()
		r.publish(true)
		return
	}
	if earlier := r.w.Prices(); earlier != nil && r.rows.former != nil { // such paths tell no losses
		losses = earlier.Losses
	}
	r.w.SetPrices(&shared.Prices{Bound: r.bound, Jobs: slices.Clone(r.centre[:len(r.m.Jobs)]), Losses: losses,
		Detail: newGuide(r.relaxation)})
	r.filler.Fill(r.runs())
	if narrowed.Freedom() < 0.6*r.freedom {
		r.rebuild()
		r.fixedAt = gap
	}
}

// refine makes the grids finer, or lets the routes remember more. It reports whether it could.
func (r *root) refine(open float64) bool {
	if r.size() > tuning.maxSize+int(r.w.Work/20) || 2*r.bytes() > r.w.MaxBytes {
		return false
	}
	learnt := false
	for k, path := range r.paths {
		s := &r.stretches[k%len(r.stretches)]
		learnt = s.paths != nil && s.learn(path) || learnt
	}
	if r.coarse && open < tuning.finer && r.spacing > r.m.Lattice &&
		r.coarser-r.last > tuning.worthRefining*r.gap(r.w.Target()) {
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
		r.evaluate(r.mean, false)
		r.last = r.bound
	}
	return learnt
}
