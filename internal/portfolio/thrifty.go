package portfolio

import (
	"context"
	"time"

	"prizecut/internal/cores"
	"prizecut/onnx"
	"prizecut/solver/benders"
	"prizecut/solver/cut"
)

// thrifty is the strengthener gnn. It asks the network only where the subproblems that this spares
// cost more than the inferences. It measures both in work rather than time, so a run repeats.
type thrifty struct {
	kit       *Kit
	parts     benders.Parts
	plain     cut.Strengthener
	guided    cut.Strengthener // which asks predictor
	predictor *onnx.Predictor
}

const (
	// maxGraph is the most slots that the network is shown, since its memory is quadratic in them.
	maxGraph = 512
	// margin is how many inferences the plain filter must cost, since a ranking spares only a part of it.
	margin = 4
)

func (t *thrifty) Strengthen(ctx context.Context, oracle cut.Oracle, slots []int) ([][]int, error) {
	switch {
	case len(slots) > maxGraph:
		return cut.Chunks{}.Strengthen(ctx, oracle, slots)
	case !t.pays(int64(len(slots))):
		return t.plain.Strengthen(ctx, oracle, slots)
	}
	// Under auto the model is loaded here, which cannot be interrupted and takes a tenth of a second.
	if deadline, ok := ctx.Deadline(); ok && t.kit.settings.Method == "auto" && t.predictor.Model == nil && time.Until(deadline) < time.Second {
		return t.plain.Strengthen(ctx, oracle, slots)
	}
	if err := t.kit.loadModel(ctx); err != nil {
		return nil, err
	}
	if t.predictor.Model = t.kit.model; t.kit.model.Cores {
		return cores.Filter{Predictor: t.predictor}.Strengthen(ctx, oracle, slots)
	}
	return t.guided.Strengthen(ctx, oracle, slots)
}

// pays reports whether to ask the network about so many slots. Where Benders works alone, its first
// cut comes from the network in any case.
func (t *thrifty) pays(slots int64) bool {
	o, stats := t.kit.settings, t.parts.Stats
	subproblem, inference := t.parts.Scheduler.Work()/int64(stats.Subproblems), 100_000+12_000*slots+200*slots*slots
	return o.paperLoop() || o.Network == "always" || o.Method == "benders" && stats.Cuts == 0 || slots*subproblem > margin*inference
}
