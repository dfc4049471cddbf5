package solver

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"
	"sync"

	"prizecut/internal/core"
	"prizecut/internal/highs"
	"prizecut/internal/native"
	"prizecut/onnx"
	"prizecut/schedule"
	"prizecut/solver/benders"
	"prizecut/solver/cut"
)

// A kit loads what Benders needs, equips its searches as the options say, and sums up their work.
type kit struct {
	options   Options
	modelName string

	loading sync.Once
	model   *onnx.Model
	err     error

	mu       sync.Mutex
	searches []*benders.Stats
	usages   []*onnx.Usage
	closers  []func()
}

func newKit(options Options, tasks int) *kit {
	return &kit{options: options, modelName: options.modelFor(tasks)}
}

// preload loads at once if Benders is sure to run, or if the user's own model is to be checked.
func (k *kit) preload(ctx context.Context) error {
	o := k.options
	if o.Method == "benders" || o.Method == "auto" && o.Strengthen == "gnn" && !onnx.BuiltIn(k.modelName) && (o.Model != "" || o.Models != nil) {
		return k.load(ctx)
	}
	return nil
}

func (k *kit) load(ctx context.Context) error {
	k.loading.Do(func() {
		o := k.options
		if _, k.err = highs.Load(ctx, native.Source{Path: o.HiGHSLibrary, Notify: o.Notify}); k.err != nil || o.Strengthen != "gnn" {
			return
		}
		if _, k.err = onnx.Load(ctx, native.Source{Path: o.ONNXRuntimeLibrary, Notify: o.Notify}); k.err == nil {
			k.model, k.err = onnx.Open(k.modelName)
		}
	})
	return k.err
}

// equip returns the parts of a search on an instance, but for its board.
func (k *kit) equip(in *core.Instance) benders.Parts {
	k.mu.Lock()
	defer k.mu.Unlock()
	scheduler := schedule.NewBranchAndBound(in)
	if k.options.Method == "auto" { // one subproblem must not keep a thread from the sweep
		scheduler.MaxWork = 3 * millisecond
	}
	parts := benders.Parts{Instance: in, Scheduler: scheduler, Stats: new(benders.Stats)}
	if k.options.Subproblem == "mip" {
		mip := schedule.NewMIP(in)
		parts.Scheduler, k.closers = mip, append(k.closers, mip.Close)
	}
	parts.Strengthener, k.searches = k.strengthener(parts), append(k.searches, parts.Stats)
	return parts
}

func (k *kit) strengthener(parts benders.Parts) cut.Strengthener {
	in, random := parts.Instance, rand.New(rand.NewPCG(k.options.Seed, 0))
	hooker := cut.Deletion(func(slots []int) {
		slack := func(slot int) int64 { return in.Latest(slot) - in.Slots[slot].Release }
		slices.SortStableFunc(slots, func(a, b int) int { return cmp.Compare(slack(b), slack(a)) })
	})
	switch k.options.Strengthen {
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
	usage := new(onnx.Usage)
	k.usages = append(k.usages, usage)
	guided := cut.Guided{Predictor: &onnx.Predictor{Model: k.model, Instance: in, Usage: usage}, Rand: random}
	always := k.options.paperLoop() || k.options.Network == "always"
	return &thrifty{guided: guided, plain: hooker, parts: parts, always: always}
}

// thrifty asks the network only where the subproblems that it spares cost more than it does.
type thrifty struct {
	guided, plain cut.Strengthener
	parts         benders.Parts
	always        bool
	cuts          int
}

const (
	// firstGuided cuts come from the network in any case, before there is much to measure.
	firstGuided = 1
	// maxGraph is the most slots that the network is shown, since its memory is quadratic in them.
	maxGraph = 512
)

func (t *thrifty) Strengthen(ctx context.Context, oracle cut.Oracle, slots []int) ([][]int, error) {
	if len(slots) > maxGraph {
		return cut.Chunks{}.Strengthen(ctx, oracle, slots)
	}
	n := int64(len(slots))
	subproblem, inference := t.parts.Scheduler.Work()/int64(t.parts.Stats.Subproblems), 100_000+12_000*n+200*n*n
	if t.cuts++; t.always || t.cuts <= firstGuided || n*subproblem > 4*inference {
		return t.guided.Strengthen(ctx, oracle, slots)
	}
	return t.plain.Strengthen(ctx, oracle, slots)
}

// onClose adds something to free at the end of the solve.
func (k *kit) onClose(closer func()) {
	k.mu.Lock()
	defer k.mu.Unlock()
	k.closers = append(k.closers, closer)
}

func (k *kit) close() {
	for _, closer := range k.closers {
		closer()
	}
	k.closers = nil
}

func (k *kit) stats() Stats {
	var s Stats
	if k.model != nil {
		s.Model = k.modelName
	}
	for _, search := range k.searches {
		s.Iterations += search.Iterations
		s.Subproblems += search.Subproblems
		s.Cuts += search.Cuts
		s.Master += search.Master
		s.Subproblem += search.Subproblem
	}
	for _, usage := range k.usages {
		s.Inferences += usage.Inferences
		s.Inference += usage.Time
	}
	return s
}
