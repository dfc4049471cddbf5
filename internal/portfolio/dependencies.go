package portfolio

import (
	"context"
	"math/rand/v2"
	"slices"
	"sync"

	"prizecut/internal/core"
	"prizecut/internal/native"
	"prizecut/internal/native/highs"
	"prizecut/onnx"
	"prizecut/schedule"
	"prizecut/solver/benders"
	"prizecut/solver/cut"
)

// dependencies loads what Benders needs, equips its searches as the settings say, and sums up their work.
type dependencies struct {
	settings Settings

	loading sync.Once // of the model
	model   *onnx.Model
	err     error

	mu       sync.Mutex
	searches []*benders.Stats
	usages   []*onnx.Usage
	closers  []func()
}

// Preload loads at once what is sure to be needed. Under auto it only looks whether the model is there.
func Preload(ctx context.Context, o Settings) error { return (&dependencies{settings: o}).preload(ctx) }

func (d *dependencies) preload(ctx context.Context) error {
	o := d.settings
	if o.Method == "benders" {
		if err := d.loadHiGHS(ctx); err != nil {
			return err
		}
	}
	switch {
	case o.Strengthen != "gnn" || !o.uses(network) || o.Method == "sweep":
		return nil
	case o.Method == "benders":
		return d.loadModel(ctx)
	}
	return onnx.Find(o.Model)
}

func (d *dependencies) loadHiGHS(ctx context.Context) error {
	_, err := highs.Load(ctx, native.Source{Path: d.settings.HiGHSLibrary, Notify: d.settings.Notify})
	return err
}

func (d *dependencies) loadModel(ctx context.Context) error {
	d.loading.Do(func() {
		if _, d.err = onnx.Load(ctx, native.Source{Path: d.settings.ONNXRuntimeLibrary, Notify: d.settings.Notify}); d.err == nil {
			d.model, d.err = onnx.Open(d.settings.Model)
		}
	})
	return d.err
}

// equip returns the parts of a search on an instance, but for its shared state.
func (d *dependencies) equip(in *core.Instance) benders.Parts {
	d.mu.Lock()
	defer d.mu.Unlock()
	parts := benders.Parts{Instance: in, Scheduler: schedule.NewBranchAndBound(in), Stats: new(benders.Stats)}
	if d.settings.Subproblem == "mip" {
		mip := schedule.NewMIP(in)
		parts.Scheduler, d.closers = mip, append(d.closers, mip.Close)
	}
	parts.Strengthener, d.searches = d.strengthener(parts), append(d.searches, parts.Stats)
	return parts
}

func (d *dependencies) strengthener(parts benders.Parts) cut.Strengthener {
	in, random := parts.Instance, rand.New(rand.NewPCG(d.settings.Seed, 0))
	hooker := cut.Deletion(in.SortBySlack)
	if d.settings.Strengthen == "gnn" && !d.settings.uses(network) {
		return hooker
	}
	switch d.settings.Strengthen {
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
	predictor := &onnx.Predictor{Instance: in, Usage: new(onnx.Usage)}
	d.usages = append(d.usages, predictor.Usage)
	var guided cut.Strengthener = &cut.Ranked{Predictor: predictor}
	if d.settings.paperLoop() {
		guided = cut.Guided{Predictor: predictor, Rand: random}
	}
	return &adaptive{deps: d, parts: parts, plain: hooker, guided: guided, predictor: predictor}
}

// onClose adds something to free at the end of the solve.
func (d *dependencies) onClose(closer func()) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.closers = append(d.closers, closer)
}

func (d *dependencies) close() {
	for _, closer := range d.closers {
		closer()
	}
	d.closers = nil
}

// stats sums up the searches so far.
func (d *dependencies) stats() Stats {
	var s Stats
	if d.model != nil {
		s.Model = d.settings.Model
	}
	for _, search := range d.searches {
		s.Iterations += search.Iterations
		s.Subproblems += search.Subproblems
		s.Cuts += search.Cuts
		s.Master += search.Master
		s.Subproblem += search.Subproblem
	}
	for _, usage := range d.usages {
		s.Inferences += usage.Inferences
		s.Time += usage.Time
	}
	return s
}
