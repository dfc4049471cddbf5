package benders

import (
	"context"
	"math/rand/v2"
	"slices"
	"sync"

	"prizecut/internal/model"
	"prizecut/internal/native"
	"prizecut/internal/native/highs"
	"prizecut/internal/shared"
	"prizecut/onnx"
	"prizecut/schedule"
	"prizecut/solver/cut"
)

// Equipment loads what Benders needs, equips its searches as its settings say, and sums up their work.
type Equipment struct {
	Search, Strengthen, Subproblem, Network, Model string // as in the solver's options
	Alone                                          bool   // no engine of another method works beside it
	Seed                                           uint64
	MaxBytes                                       int64
	HiGHS, Runtime                                 native.Source

	loading sync.Once // of the network
	network *onnx.Model
	err     error

	mu       sync.Mutex
	searches []*Stats
	usages   []*onnx.Usage
}

// Preload loads at once what is sure to be needed. Beside other engines it only looks whether the model is there.
func (q *Equipment) Preload(ctx context.Context) error {
	if q.Alone {
		if _, err := highs.Load(ctx, q.HiGHS); err != nil {
			return err
		}
	}
	switch {
	case q.Strengthen != "gnn":
		return nil
	case q.Alone:
		return q.loadNetwork(ctx)
	}
	return onnx.Find(q.Model)
}

func (q *Equipment) loadNetwork(ctx context.Context) error {
	q.loading.Do(func() {
		_, q.err = onnx.Load(ctx, q.Runtime)
		if q.err == nil {
			q.network, q.err = onnx.Open(q.Model)
		}
	})
	return q.err
}

// equip returns the parts of a search on a model, and what frees them.
func (q *Equipment) equip(w *shared.Worker, m *model.Model) (parts Parts, free func()) {
	q.mu.Lock()
	defer q.mu.Unlock()
	parts, free = Parts{Model: m, Worker: w, Scheduler: NewScheduler(m), Stats: new(Stats)}, func() {}
	if q.Subproblem == "mip" {
		mip := schedule.NewMIP(m, byClauses(m))
		parts.Scheduler, free = mip, mip.Close
	}
	parts.Strengthener, q.searches = q.strengthener(parts), append(q.searches, parts.Stats)
	return parts, free
}

func (q *Equipment) strengthener(parts Parts) cut.Strengthener {
	random, hooker := rand.New(rand.NewPCG(q.Seed, 0)), cut.Deletion(parts.Model.SortBySlack)
	switch q.Strengthen {
	case "hooker":
		return hooker
	case "sorted":
		return cut.Deletion(slices.Sort[[]int])
	case "random":
		return cut.Deletion(func(slots []int) {
			random.Shuffle(len(slots), func(i, j int) { slots[i], slots[j] = slots[j], slots[i] })
		})
	case "marco":
		return cut.Marco{}
	}
	predictor := &onnx.Predictor{Instance: parts.Model, Usage: new(onnx.Usage)}
	q.usages = append(q.usages, predictor.Usage)
	var guided cut.Strengthener = &cut.Ranked{Predictor: predictor}
	if q.Search == "loop" {
		guided = cut.Guided{Predictor: predictor, Rand: random}
	}
	return &adaptive{Equipment: q, parts: parts, tied: Tied(parts.Model), plain: hooker, guided: guided,
		predictor: predictor}
}

// Totals sums up the searches so far. The name of the model is empty if none was loaded.
func (q *Equipment) Totals() (total Stats, usage onnx.Usage, name string) {
	if q.network != nil {
		name = q.Model
	}
	for _, own := range q.searches {
		total.Iterations += own.Iterations
		total.Subproblems += own.Subproblems
		total.Cuts += own.Cuts
		total.Master += own.Master
		total.Subproblem += own.Subproblem
	}
	for _, own := range q.usages {
		usage.Inferences += own.Inferences
		usage.Time += own.Time
	}
	return total, usage, name
}

// Tied reports whether a model has rows, links or capacities, of which the paper knows nothing.
func Tied(m *model.Model) bool {
	return len(m.Rows)+len(m.Links) > 0 ||
		slices.ContainsFunc(m.Resources, func(r model.Resource) bool { return !r.Unary })
}
