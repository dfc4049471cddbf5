package benders

import (
	"context"
	"time"

	"prizecut/internal/shared"
	"prizecut/onnx"
	"prizecut/solver/cut"
)

// adaptive is the strengthener gnn. It asks the network only where the subproblems that this spares
// cost more than the inferences. It measures both in work rather than time, so a run repeats.
type adaptive struct {
	*Equipment
	tied      bool
	parts     Parts
	plain     cut.Strengthener
	guided    cut.Strengthener // which asks predictor, if its model is one of the paper's
	predictor *onnx.Predictor
}

// maxGraph is the most slots that the network is shown, since its memory is quadratic in them.
const maxGraph = 512

// What the plain filter must cost, in inferences, for the network to be asked.
const (
	toFilter = 4  // as its cuts are a little weaker
	toRank   = 8  // as a ranking, or a guess under ties, spares only a part of the filter
	toLead   = 20 // as going first spares one subproblem, and wastes an inference on slots that can run
)

// From what chance a slot stays in a cut unasked. Weaker cuts cost rounds of the master, which only
// dear subproblems are worth. Under ties many cores overlap, so the network is less often right.
const (
	sure     = 0.85
	sureDear = 0.6
	sureTied = 0.95
)

func (t *adaptive) Strengthen(ctx context.Context, oracle cut.Oracle, slots []int) ([][]int, error) {
	margin := int64(toFilter)
	if model := t.predictor.Model; model != nil && !model.Cores || t.tied {
		margin = toRank
	}
	// Where Benders works alone, its first cut comes from the network in any case.
	wanted := t.Search == "loop" || t.Network == "always" || t.Alone && t.parts.Stats.Cuts == 0 ||
		t.costs(slots, margin)
	switch {
	case len(slots) > maxGraph:
		return cut.Chunks{}.Strengthen(ctx, oracle, slots)
	case !wanted || !t.Alone && t.predictor.Model == nil && !t.repaysLoading(ctx):
		return t.plain.Strengthen(ctx, oracle, slots)
	}
	if err := t.loadNetwork(ctx); err != nil {
		return nil, err
	}
	t.predictor.Model = t.network
	if t.network.Cores {
		return t.filter(slots).Strengthen(ctx, oracle, slots)
	}
	return t.guided.Strengthen(ctx, oracle, slots)
}

// toLoad is what the subproblems must have cost for a model to be loaded. That takes a quarter as
// long, and cannot be interrupted.
const toLoad = 200 * shared.Millisecond

// repaysLoading reports whether they have, and there is time left to gain and memory for the runtime.
func (t *adaptive) repaysLoading(ctx context.Context) bool {
	if deadline, limited := ctx.Deadline(); limited && time.Until(deadline) < time.Second {
		return false
	}
	const leastMemory = 256 << 20
	return t.Network == "always" || t.parts.Scheduler.Work() > toLoad && t.MaxBytes >= leastMemory
}

// Refute lets a model of cores go before the scheduler, once a failure has called for it.
func (t *adaptive) Refute(ctx context.Context, oracle cut.Oracle, slots []int) ([][]int, error) {
	if model := t.predictor.Model; model != nil && model.Cores && len(slots) <= maxGraph && t.costs(slots, toLead) {
		return t.filter(slots).Refute(ctx, oracle, slots)
	}
	if feasible, err := oracle.Feasible(ctx, slots); feasible || err != nil {
		return nil, err
	}
	return t.Strengthen(ctx, oracle, slots)
}

func (t *adaptive) filter(slots []int) cut.Predicted {
	f := cut.Predicted{Predictor: crowded{Instance: t.parts.Model, Predictor: t.predictor}, Sure: sure}
	if t.tied {
		f.Sure = sureTied
	} else if t.costs(slots, toLead) {
		f.Sure = sureDear
	}
	return f
}

// costs reports whether the plain filter would cost more than so many inferences, to judge by the
// subproblems so far.
func (t *adaptive) costs(slots []int, inferences int64) bool {
	n := int64(len(slots))
	subproblem, inference := t.parts.Scheduler.Work()/int64(t.parts.Stats.Subproblems), 150_000+10_000*n+150*n*n
	return n*subproblem > inferences*inference
}
