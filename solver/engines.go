package solver

import (
	"slices"

	"prizecut/internal/native"
	"prizecut/internal/shared"
	"prizecut/solver/benders"
	"prizecut/solver/internal/clauses"
	"prizecut/solver/internal/portfolio"
	"prizecut/solver/internal/price"
	"prizecut/solver/internal/search"
)

// A member is an engine, with the word of -method and proved_by that it belongs to. A heuristic has none.
type member struct {
	portfolio.Engine
	method string
}

// members lists the engines. docs/architecture.md describes each.
func members(equipment *benders.Equipment) []member {
	plain := func(run func(*shared.Worker)) func(*shared.Worker) error {
		return func(w *shared.Worker) error {
			run(w)
			return nil
		}
	}
	const ms = shared.Millisecond
	return []member{
		{portfolio.Engine{Name: "local-search", Run: plain(search.Run), Share: 1, Leads: true, Copies: true}, ""},
		{portfolio.Engine{Name: "branch-and-price", Run: plain(price.Run), Share: 2, Follows: true, Proves: true},
			"sweep"},
		{portfolio.Engine{Name: "labels", Run: plain(price.Labels), Share: 2, Narrow: true}, "sweep"},
		{portfolio.Engine{Name: "clause-learning", Run: plain(clauses.Run), Share: 1, Proves: true, Narrow: true,
			Copies: true},
			"benders"},
		{portfolio.Engine{Name: "lns", Run: plain(search.LNS), Share: 0.3, After: 50 * ms, Copies: true}, ""},
		{portfolio.Engine{Name: "benders", Run: equipment.Run, Share: 0.2, After: 200 * ms, Proves: true}, "benders"},
		{portfolio.Engine{Name: "blocks", Run: plain(price.Blocks), Share: 0.5, After: 300 * ms}, "sweep"},
	}
}

// techniques are the parts of engines that can be switched off.
var techniques = []string{"split", "probing", "holds", "branching", "tidy", "network"}

// names lists all that Options.Without may hold.
func names() (all []string) {
	for _, m := range members(nil) {
		all = append(all, m.Name)
	}
	return append(all, techniques...)
}

// methodOf returns the word for an engine's proofs under a method.
func methodOf(engine, method string) string {
	if method != "auto" {
		return method
	}
	for _, m := range members(nil) {
		if m.Name == engine && m.method != "" {
			return m.method
		}
	}
	return "sweep"
}

// paperLoop reports whether Algorithm 1 runs, alone and to its own end.
func (o Options) paperLoop() bool { return o.Method == "benders" && o.Search == "loop" }

func (o Options) equipment(tasks int) *benders.Equipment {
	q := &benders.Equipment{Search: "tree", Strengthen: o.Strengthen, Subproblem: o.Subproblem, Network: o.Network,
		Model: o.modelFor(tasks), Alone: o.Method == "benders", Seed: o.Seed, MaxBytes: o.MemoryLimit,
		HiGHS:   native.Source{Path: o.HiGHSLibrary, Notify: o.Notify},
		Runtime: native.Source{Path: o.ONNXRuntimeLibrary, Notify: o.Notify}}
	if o.paperLoop() {
		q.Search = "loop"
	}
	if q.Strengthen == "gnn" && slices.Contains(o.Without, "network") {
		q.Strengthen = "hooker"
	}
	return q
}

// settings hands complete options to the portfolio.
func (o Options) settings(equipment *benders.Equipment) portfolio.Settings {
	s := portfolio.Settings{Threads: o.Threads, Seed: o.Seed, Without: map[string]bool{}, MaxBytes: o.MemoryLimit,
		Gap:     o.Gap,
		MaxWork: int64(o.WorkLimit * 1000 * shared.Millisecond), Prepare: o.prepare}
	for _, name := range o.Without {
		s.Without[name] = true
	}
	s.Without["split"] = s.Without["split"] || o.paperLoop()
	for _, m := range members(equipment) {
		switch {
		case o.Method == "benders" && m.Name == "benders":
			m.After, m.Share = 0, 4
		// it gives prices to a tree that has not closed at once
		case o.Method == "benders" && m.Name == "branch-and-price":
			m.After, m.Share, m.Proves, s.Without["branching"] = 60*shared.Millisecond, 1, false, true
		}
		s.Without[m.Name] = s.Without[m.Name] || !o.takes(m)
		if !s.Without[m.Name] {
			s.Engines = append(s.Engines, m.Engine)
		}
	}
	if o.Progress != nil {
		s.Progress = func(p portfolio.Progress) { o.Progress(Progress(p)) }
	}
	return s
}

func (o Options) takes(m member) bool {
	switch {
	case o.paperLoop():
		return m.Name == "benders"
	case o.Method == "benders": // which measures the tree and its cuts, so no other engine may search for a proof
		return m.Name == "benders" || m.Name == "branch-and-price" || m.method == ""
	}
	return o.Method == "auto" || m.method == "" || m.method == o.Method
}
