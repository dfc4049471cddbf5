package portfolio

import (
	"prizecut/internal/improve"
	"prizecut/solver/sweep"
)

// millisecond is about that much work.
const millisecond = 1_000_000

// A seat is an engine's place in the portfolio.
type seat struct {
	when   bool
	after  int64   // it joins when some engine of its part has done this much work
	share  float64 // of the work from then on, beside the leader's 1
	engine func() engine
}

// seats says who works on a part. The first that is taken leads; most instances are closed before
// any other joins.
func (r *run) seats(p *part) []seat {
	s, e := r.settings, engines{r, p}
	auto, sweeps, alone := s.Method == "auto", s.Method != "benders", s.Threads == 1
	return []seat{
		{sweeps, 0, 1, e.forward},
		{!sweeps, 0, 1, e.benders},
		// The sweep finds good schedules itself, and the tree some.
		{sweeps, 10 * millisecond, 0.08, e.local},
		{!sweeps && s.Search == "tree", 20 * millisecond, 0.08, e.local},
		// One direction of time can be far quicker than the other, which is worth an idle thread at once.
		{sweeps && !alone, 10 * millisecond, 1, e.backward},
		{sweeps && alone, 400 * millisecond, 0.25, e.backward},
		// Benders must load HiGHS, and gets a full share only while its bound keeps up.
		{auto && len(p.in.Slots) <= maxBendersSlots, 60 * millisecond, 0.08, e.benders},
	}
}

// plan offers a part's first schedule, and lists its jobs.
func (r *run) plan(p *part) []*job {
	if !r.settings.paperLoop() || r.settings.Start != nil {
		p.search = improve.New(p.in, r.settings.Seed)
		kept := p.search.Keep(r.startOrder(p))
		p.board.Offer(kept)
		p.board.Offer(p.search.ByDeadline())
		p.first = p.search.Fill(p.ctx, kept)
		p.board.Offer(p.first)
		p.work = p.search.Work()
	}
	var jobs []*job
	for _, s := range r.seats(p) {
		if s.when {
			jobs = append(jobs, &job{part: p, engine: s.engine(), after: s.after, share: s.share})
		}
	}
	return jobs
}

// engines builds those of one part.
type engines struct {
	*run
	part *part
}

// Benders keeps its tree between steps, in an eighth of the memory. The two sweeps may search at once.
func (e engines) sweep(backward bool) engine {
	bytes := (e.settings.MemoryLimit - e.settings.MemoryLimit/8) / int64(min(e.settings.Threads, 2*len(e.parts)))
	return sweepEngine{sweep.New(e.part.in, e.part.board, backward, bytes)}
}

func (e engines) forward() engine  { return e.sweep(false) }
func (e engines) backward() engine { return e.sweep(true) }

func (e engines) local() engine {
	return &localEngine{part: e.part, search: e.part.search, current: e.part.first, sweeps: e.settings.Method != "benders"}
}

func (e engines) benders() engine {
	if e.settings.Method == "benders" {
		return &bendersEngine{kit: e.kit, part: e.part, maxBytes: e.settings.MemoryLimit, price: true}
	}
	return &bendersEngine{kit: e.kit, part: e.part, maxBytes: e.settings.MemoryLimit / 8, optional: true}
}

// maxBendersSlots is the size beyond which Benders has no chance, and does not join the sweep.
const maxBendersSlots = 1500

// startOrder lists the tasks of Options.Start that belong to a part.
func (r *run) startOrder(p *part) []int {
	if len(r.settings.Start) == 0 {
		return nil
	}
	index := map[int]int{}
	for i, task := range p.in.Tasks {
		index[task.Source] = i
	}
	var order []int
	for _, placement := range r.settings.Start {
		if i, ok := index[placement.Task]; ok {
			order = append(order, i)
		}
	}
	return order
}
