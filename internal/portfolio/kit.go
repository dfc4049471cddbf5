package portfolio

import (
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

// A Kit loads what Benders needs, equips its searches as the settings say, and sums up their work.
type Kit struct {
	settings Settings

	loading sync.Once // of the model
	model   *onnx.Model
	err     error

	mu       sync.Mutex
	searches []*benders.Stats
	usages   []*onnx.Usage
	closers  []func()
}

// NewKit returns a kit that has loaded nothing yet.
func NewKit(settings Settings) *Kit { return &Kit{settings: settings} }

// Preload loads at once what is sure to be needed, and a model of the user's own, to check it.
func (k *Kit) Preload(ctx context.Context) error {
	o := k.settings
	if o.Method == "benders" {
		if err := k.loadHiGHS(ctx); err != nil {
			return err
		}
	}
	if o.Strengthen == "gnn" && (o.Method == "benders" || o.Method == "auto" && !onnx.BuiltIn(k.settings.Model)) {
		return k.loadModel(ctx)
	}
	return nil
}

func (k *Kit) loadHiGHS(ctx context.Context) error {
	_, err := highs.Load(ctx, native.Source{Path: k.settings.HiGHSLibrary, Notify: k.settings.Notify})
	return err
}

func (k *Kit) loadModel(ctx context.Context) error {
	k.loading.Do(func() {
		if _, k.err = onnx.Load(ctx, native.Source{Path: k.settings.ONNXRuntimeLibrary, Notify: k.settings.Notify}); k.err == nil {
			k.model, k.err = onnx.Open(k.settings.Model)
		}
	})
	return k.err
}

// equip returns the parts of a search on an instance, but for its board.
func (k *Kit) equip(in *core.Instance) benders.Parts {
	k.mu.Lock()
	defer k.mu.Unlock()
	parts := benders.Parts{Instance: in, Scheduler: schedule.NewBranchAndBound(in), Stats: new(benders.Stats)}
	if k.settings.Subproblem == "mip" {
		mip := schedule.NewMIP(in)
		parts.Scheduler, k.closers = mip, append(k.closers, mip.Close)
	}
	parts.Strengthener, k.searches = k.strengthener(parts), append(k.searches, parts.Stats)
	return parts
}

func (k *Kit) strengthener(parts benders.Parts) cut.Strengthener {
	in, random := parts.Instance, rand.New(rand.NewPCG(k.settings.Seed, 0))
	hooker := cut.Deletion(in.SortBySlack)
	switch k.settings.Strengthen {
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
	k.usages = append(k.usages, predictor.Usage)
	var guided cut.Strengthener = &cut.Ranked{Predictor: predictor}
	if k.settings.paperLoop() {
		guided = cut.Guided{Predictor: predictor, Rand: random}
	}
	return &thrifty{kit: k, parts: parts, plain: hooker, guided: guided, predictor: predictor}
}

// onClose adds something to free at the end of the solve.
func (k *Kit) onClose(closer func()) {
	k.mu.Lock()
	defer k.mu.Unlock()
	k.closers = append(k.closers, closer)
}

func (k *Kit) close() {
	for _, closer := range k.closers {
		closer()
	}
	k.closers = nil
}

// Stats sums up the searches so far.
func (k *Kit) Stats() Stats {
	var s Stats
	if k.model != nil {
		s.Model = k.settings.Model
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
		s.Time += usage.Time
	}
	return s
}
