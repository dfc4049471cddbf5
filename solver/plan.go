package solver

import (
	"context"
	"errors"

	"prizecut/internal/improve"
	"prizecut/solver/sweep"
)

// millisecond is about that much work.
const millisecond = 1_000_000

// plan offers a part's first schedule and lists its jobs: the leader, and then those that
// join it later. Most instances are closed before any does.
func (r *run) plan(p *part) []*job {
	o := r.options
	benders := &bendersEngine{kit: r.kit, part: p, maxBytes: o.MemoryLimit}
	if o.paperLoop() && o.Start == nil {
		return []*job{{engine: benders, share: 1, proves: true}}
	}
	search := improve.New(p.in, o.Seed)
	kept := search.Keep(r.startOrder(p))
	p.board.Offer(kept)
	p.board.Offer(search.ByDeadline())
	first := search.Fill(p.ctx, kept)
	p.board.Offer(first)
	p.work = search.Work()
	local := &job{engine: &localEngine{part: p, search: search, current: first, sweeps: o.Method != "benders"}, after: 10 * millisecond, share: 0.08}
	if o.Method == "benders" {
		jobs := []*job{{engine: benders, share: 1, proves: true}}
		if o.Search == "tree" {
			local.after, benders.price = 20*millisecond, true
			jobs = append(jobs, local)
		}
		return jobs
	}

	// The two sweeps may search at once, and Benders keeps its tree between steps.
	benders.maxBytes, benders.optional = o.MemoryLimit/8, true
	bytes := (o.MemoryLimit - benders.maxBytes) / int64(min(o.Threads, 2*len(r.parts)))
	jobs := []*job{
		{engine: sweepEngine{sweep.New(p.in, p.board, false, bytes)}, share: 1, proves: true},
		local,
		{engine: sweepEngine{sweep.New(p.in, p.board, true, bytes)}, after: 400 * millisecond, share: 0.25, proves: true},
	}
	if o.Threads > 1 {
		jobs[2].after, jobs[2].share = 10*millisecond, 1
	}
	if o.Method == "auto" && len(p.in.Slots) <= maxBendersSlots {
		jobs = append(jobs, &job{engine: benders, after: 60 * millisecond, share: 0.08, keepsUp: benders.keepsUp})
	}
	return jobs
}

// maxBendersSlots is the size beyond which Benders has no chance, and does not join the sweep.
const maxBendersSlots = 1500

// startOrder lists the tasks of Options.Start that belong to a part.
func (r *run) startOrder(p *part) []int {
	if len(r.options.Start) == 0 {
		return nil
	}
	index := map[int]int{}
	for i, task := range p.in.Tasks {
		index[task.Source] = i
	}
	var order []int
	for _, placement := range r.options.Start {
		if i, ok := index[placement.Task]; ok {
			order = append(order, i)
		}
	}
	return order
}

type sweepEngine struct{ *sweep.Sweep }

// Work weighs the sweep's steps against those of the other engines.
func (e sweepEngine) Work() int64 { return 2 * e.Sweep.Work() }

func (e sweepEngine) Step(ctx context.Context) error {
	err := e.Sweep.Step(ctx)
	if errors.Is(err, sweep.ErrMemory) {
		return errMemory
	}
	return err
}
