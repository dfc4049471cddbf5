package portfolio

import (
	"cmp"
	"slices"

	"prizecut/internal/core"
	"prizecut/internal/improve"
	"prizecut/internal/nogood"
	"prizecut/internal/packing"
	"prizecut/solver/sweep"
)

// millisecond is about that much work.
const millisecond = 1_000_000

// The sizes beyond which a schedule is long, and labels reach no proof.
const longTasks, hugeTasks = 100, 2000

// guided reports whether labels search on the outlook of the part's paths.
func (p *part) guided() bool {
	return p.in.Plain() && p.paths.HasMatrix() && len(p.in.Tasks) <= hugeTasks
}

// suitsMatrix reports whether the paths should have a matrix, and so labels of their own. Those cope best with
// a choice of windows, but a path sees only the setups of neighbours.
func suitsMatrix(in *core.Instance) bool {
	return in.Plain() && len(in.Slots) > len(in.Tasks) && len(in.Tasks) <= hugeTasks && !in.HasMatrix() && in.HoldsAreShort() && !packing.Applies(in)
}

// A seat is an engine's place in the portfolio.
type seat struct {
	when   bool
	after  int64                // it joins when some engine of its part has done this much work
	share  float64              // of the work from then on, beside the leader's 1
	engine func(engines) engine // nil if it does not apply
}

// lead returns the job that begins on a part, and the work before which no other joins it.
// Most instances are closed by then.
func (r *run) lead(p *part) (leader *job, alone int64) {
	e := engines{r, p}
	switch {
	case r.settings.Method == "benders":
		return &job{part: p, engine: e.benders(), share: 1}, 0
	case !p.in.Plain():
		return &job{part: p, engine: e.columns(), share: 1}, 0
	case len(p.in.Tasks) <= hugeTasks:
		alone = millisecond / 2
	}
	if p.guided() {
		return &job{part: p, engine: e.forward(), share: 0.1}, alone
	}
	return &job{part: p, engine: e.forward(), share: 0.3}, alone
}

// seats says who joins the leader of a part. A rival gets a share of 1 while it keeps up.
func (r *run) seats(p *part) []seat {
	s, tasks := r.settings, len(p.in.Tasks)
	sweeps, alone := s.Method != "benders", s.Threads == 1
	labels, fleet := sweeps && p.in.Plain(), sweeps && !p.in.Plain()
	matrix := p.paths.HasMatrix()
	tour, huge := matrix && tasks > longTasks, tasks > hugeTasks
	benders := s.Method == "auto" && len(p.in.Slots) <= maxBendersSlots
	rival, learns, holds := suitsBenders(p.in), benders && nogood.Applies(p.in), p.in.Resources > 0
	soon := int64(10 * millisecond)
	if !alone && tasks > 40 { // the proof will take long enough to repay a second thread
		soon = millisecond / 2
	}
	seats := []seat{
		// Where these apply at all, they end in about the time that the others take to begin.
		{sweeps, millisecond, 2, engines.ordered},
		{sweeps, millisecond, 0.5, engines.packing},

		// Paths bound a fleet well, but seldom show a schedule.
		{fleet, 0, 1, engines.local},
		{fleet && !alone && !huge, 500 * millisecond, 0.5, engines.secondLocal},
		// The label search finds good schedules itself, and the tree some. It cannot on a huge instance.
		{labels, soon, 0.1, engines.local},
		{labels && !huge, 200 * millisecond, 0.2, engines.refill},
		{labels && huge, 0, 1, engines.refill},
		// Under a matrix, a run seldom leaves the neighbourhood in which it began.
		{labels && tour && !huge, 700 * millisecond, 1, engines.freshLocal},
		{labels && !tour && matrix, 700 * millisecond, 0.25, engines.freshLocal},
		// Where tasks have a choice of windows, the last prize often takes a new division of them all.
		{labels && p.guided() && p.paths.Resources == 0 && len(p.in.Slots) > tasks, 100 * millisecond, 1.5, engines.squeeze},
		{!sweeps && s.Search == "tree", 20 * millisecond, 0.08, engines.local},

		// One direction of time can be far quicker than the other, which is worth an idle thread at once.
		{labels && !alone && !tour && !huge, soon, 0.15, engines.backward},
		{labels && !alone && (tour || huge), 10 * millisecond, 0.15, engines.spareBackward},
		{labels && alone, 400 * millisecond, 0.25, engines.spareBackward},

		// Paths that learn their cycles bound a long tour best, but only after some work.
		{labels && tour, 50 * millisecond, 1.5, engines.columns},
		{labels && !tour && matrix, millisecond, 14, engines.columns},
		{labels && !matrix && !huge, 300 * millisecond, 0.1, engines.columns},
		// On a short one, they and the labels on their outlook are what closes the gap.
		{labels && p.guided() && tour, 0, 1, engines.guided},
		{labels && p.guided() && !tour, 0, 4, engines.guided},
		{labels && p.guided() && !tour, 300 * millisecond, 1.5, engines.summit},
		{labels && p.guided() && !tour, 0, 10, engines.mirror},
		{labels && p.guided() && tour, 300 * millisecond, 0.3, engines.summit},

		// Nogoods see what many resources or required tasks rule out, and without resources they close a small gap.
		{learns && rival && holds, millisecond / 2, 2, engines.nogoods},
		{learns && rival && !holds, millisecond / 2, 0.6, engines.nogoods},
		{learns && !rival && !holds && len(p.in.Slots) < 2*tasks, 20 * millisecond, 0.5, engines.nogoods},

		// Benders must load HiGHS, which takes longer than most proofs.
		{benders && rival && !learns, 2 * millisecond, 1.5, engines.benders},
		{benders && rival && learns, 50 * millisecond, 0.3, engines.benders},
		{benders && !rival, 60 * millisecond, 0.08, engines.benders},
	}
	taken := slices.DeleteFunc(seats, func(s seat) bool { return !s.when })
	if labels && p.guided() && !tour && len(r.parts) == 1 { // a wide search of those labels is worth all threads
		taken = append(taken, slices.Repeat([]seat{{true, 0, 8, engines.guidedHelper}}, s.Threads-1)...)
	}
	return taken
}

// prepare offers a part's first schedule, and reports whether that leaves it open.
func (r *run) prepare(p *part) bool {
	if !r.settings.paperLoop() || r.settings.Start != nil {
		kept := p.in.Resume(r.settings.Source, r.settings.Start)
		p.board.Offer(kept)
		if p.board.Offer(improve.ByDeadline(p.in)); p.board.Closed() {
			return false
		}
		p.search = improve.New(p.in, r.settings.Seed)
		p.first = p.search.Fill(p.ctx, kept)
		p.work.Store(p.search.Work())
		if p.board.Offer(p.first); p.board.Closed() {
			return false
		}
	}
	if p.paths = p.in; suitsMatrix(p.in) {
		p.paths = p.in.AsMatrix()
	}
	return true
}

// followers lists the jobs that join the leader of a part, the first to do so first.
func (r *run) followers(p *part) []*job {
	var jobs []*job
	for _, s := range r.seats(p) {
		if e := s.engine(engines{r, p}); e != nil {
			jobs = append(jobs, &job{part: p, engine: e, after: s.after, share: s.share})
		}
	}
	slices.SortStableFunc(jobs, func(a, b *job) int { return cmp.Compare(a.after, b.after) })
	return jobs
}

// engines builds those of one part.
type engines struct {
	*run
	part *part
}

// The sixteenths of the memory that engines keep between their steps.
const bendersMemory, nogoodMemory, pathsMemory, guidedMemory, summitMemory, mirrorMemory = 2, 1, 4, 4, 1, 3

func (e engines) memory(sixteenths int64) int64 { return e.settings.MemoryLimit / 16 * sixteenths }

// sweep gets the memory that the others leave. The two sweeps may search at once.
func (e engines) sweep(backward, rival bool) engine {
	bytes := e.settings.MemoryLimit - e.memory(bendersMemory)
	if e.part.guided() {
		bytes -= e.memory(pathsMemory + guidedMemory + summitMemory)
		if len(e.part.in.Tasks) <= longTasks {
			bytes -= e.memory(mirrorMemory)
		}
	} else {
		bytes -= e.memory(nogoodMemory)
	}
	bytes /= int64(min(e.settings.Threads, 2*len(e.parts)))
	s := sweep.New(e.part.in, e.part.board, backward, bytes)
	s.Hurry = e.settings.Threads > 1
	return e.sliced(sweepEngine{s, e.part, rival})
}

func (e engines) forward() engine       { return e.sweep(false, true) }
func (e engines) spareBackward() engine { return e.sweep(true, false) }

// backward is no rival where Benders is likely to give the proof. With resources and many tasks, it is not.
func (e engines) backward() engine {
	in := e.part.in
	return e.sweep(true, !suitsBenders(in) || in.Resources > 0 && len(in.Tasks) > longTasks)
}

func (e engines) local() engine {
	return &localEngine{part: e.part, search: e.part.search, current: e.part.first, clocked: e.settings.Threads > 1}
}

func (e engines) secondLocal() engine {
	return &localEngine{part: e.part, search: improve.New(e.part.in, e.settings.Seed+1), current: e.part.first, clocked: true}
}

func (e engines) freshLocal() engine {
	return &localEngine{part: e.part, search: improve.New(e.part.in, e.settings.Seed+1), afresh: true, clocked: e.settings.Threads > 1}
}

func (e engines) benders() engine {
	if e.settings.Method == "benders" {
		return &bendersEngine{kit: e.kit, part: e.part, maxBytes: e.settings.MemoryLimit, price: e.part.in.Plain()}
	}
	return &bendersEngine{kit: e.kit, part: e.part, maxBytes: e.memory(bendersMemory), optional: true, rival: suitsBenders(e.part.in)}
}

// maxBendersSlots is the size beyond which Benders has no chance, and does not join the sweep.
const maxBendersSlots = 1500

// suitsBenders reports whether what binds is what its rows see and paths do not: many resources, or
// required tasks.
func suitsBenders(in *core.Instance) bool {
	required := in.TasksWhere(func(t *core.Task) bool { return t.Required })
	return in.Plain() && !in.HasMatrix() && (in.Resources > 4 || 2*len(required) > len(in.Tasks))
}
