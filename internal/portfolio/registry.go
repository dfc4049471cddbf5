package portfolio

import (
	"fmt"
	"slices"

	"prizecut/internal/core"
	"prizecut/internal/engine/clauses"
	"prizecut/internal/engine/ordered"
)

// An engine is one method of search. It says what it can take, and when it would like to run. Whether it runs, and on
// what, is for admit to decide.
type engine struct {
	name   string
	method string // the word of -method and proved_by that it belongs to; empty for a heuristic

	// handles is the kinds of rule that it keeps exactly. misfits, if not nil, lists the tasks that it cannot take.
	handles core.Rules
	tied    core.Rules // in its place under ties, if it takes those
	only    bool       // it takes nothing without ties
	misfits func(*core.Instance) []int

	complete bool // it closes any instance that it handles, given time and memory
	roles    func(p *part) []role
}

// A role is one subsolver of an engine, with its claim on the threads.
type role struct {
	leads bool    // it begins at once, and alone if it is the first such role
	after int64   // or else when some subsolver of its part has done this much work
	share float64 // of the work from then on; a competitor gets at least 1 while it keeps up
	start func(assignment) subsolver
}

const (
	oneMachine = core.Windows | core.Resources | core.Setups
	anyFleet   = oneMachine | core.Modes | core.Machines
	fixedTies  = anyFleet | core.Tied | core.Arrays | core.Families
	anyTies    = fixedTies | core.Varying
)

// engines is the registry. docs/architecture.md describes each.
func engines() []engine {
	return []engine{
		{name: "labels-by-time", method: "sweep", handles: oneMachine, complete: true, roles: timeRoles},
		{name: "branch-and-price", method: "sweep", handles: anyFleet, complete: true, roles: pricingRoles},
		{name: "labels-by-layer", method: "sweep", handles: oneMachine, roles: layerRoles},
		{name: "ordered", method: "sweep", misfits: ordered.Misfits, complete: true, roles: orderedRoles},
		{name: "packing", method: "sweep", handles: core.Windows | core.Machines, complete: true, roles: packingRoles},
		{name: "clause-learning", method: "benders", handles: oneMachine, tied: anyTies, misfits: clauses.Misfits, complete: true, roles: clauseRoles},
		{name: "benders", method: "benders", handles: anyFleet, tied: fixedTies, complete: true, roles: bendersRoles},
		{name: "local-search", handles: anyFleet, roles: localRoles},
		{name: "lns", handles: oneMachine, roles: lnsRoles},
		{name: "timetable", tied: anyTies, only: true, roles: timetableRoles},
		{name: "priced-paths", method: "sweep", tied: anyTies, only: true, roles: pathRoles},
		{name: "labels-on-grid", method: "sweep", tied: anyTies &^ (core.Arrays | core.Stocks), only: true, roles: beamRoles},
		{name: "routes", handles: anyFleet &^ core.Resources, tied: anyTies &^ (core.Arrays | core.Stocks | core.Lengths), roles: routeRoles},
	}
}

// A pass changes an instance or a schedule outside the search. It is left out where there are rules that it does not handle.
type pass struct {
	name    string
	handles core.Rules
}

var (
	tighten   = pass{"tighten", anyFleet}
	isolate   = pass{"isolate", anyFleet}
	split     = pass{"split", anyFleet}
	compress  = pass{"compress", anyFleet}
	overload  = pass{"overload", anyFleet}
	insertion = pass{"insertion", anyTies}
	leftShift = pass{"left-shift", anyFleet}
)

// The techniques within engines that can be switched off.
const (
	auctions = "auction"
	backward = "backward"
	bundles  = "bundle"
	holds    = "holds"
	network  = "network"
	probing  = "probing"
	tidying  = "tidy"
)

// Names lists all that Settings.Without may hold.
func Names() (names []string) {
	for _, e := range engines() {
		names = append(names, e.name)
	}
	for _, p := range []pass{tighten, isolate, split, compress, overload, insertion, leftShift} {
		names = append(names, p.name)
	}
	return append(names, auctions, backward, bundles, holds, network, probing, tidying)
}

func (s Settings) uses(name string) bool { return !slices.Contains(s.Without, name) }

// Tidies reports whether the setups of the last schedule are to be shortened. The paper's loop ends with its own.
func (s Settings) Tidies() bool { return s.uses(tidying) && !s.paperLoop() }

func (s Settings) applies(p pass, in *core.Instance) bool {
	return s.uses(p.name) && in.Rules()&^p.handles == 0
}

// admit returns what an engine may work on: the part itself if it handles all of it, a relaxation if that leaves
// out only a few odd entries, and otherwise nil.
func (p *part) admit(e *engine) *part {
	s, unhandled := p.run.settings, p.in.Rules()&^e.handles
	if p.in.Ties != nil {
		unhandled = p.in.Rules() &^ e.tied
	}
	switch {
	case !s.uses(e.name) || e.only && p.in.Ties == nil || unhandled&^p.in.Rare() != 0:
		return nil
	case s.Method == "sweep" && e.name == "clause-learning" && p.in.Ties != nil: // no engine of that method closes ties
	case e.method != "" && s.Method != "auto" && e.method != s.Method:
		return nil
	}
	var misfits []int
	if e.misfits != nil {
		misfits = e.misfits(p.in)
	}
	if unhandled == 0 && len(misfits) == 0 {
		return p
	}
	if !e.complete || !p.in.Few(len(misfits)) { // what a relaxation is for is its bound
		return nil
	}
	return p.relax(unhandled, misfits)
}

// methodOf returns the released word for an engine's proofs.
func (s Settings) methodOf(name string) string {
	for _, e := range engines() {
		if e.name == name {
			return e.method
		}
	}
	if s.Method == "benders" {
		return s.Method
	}
	return "sweep"
}

// Refusal returns why a method cannot take an instance, or nil.
func Refusal(method string, in *core.Instance) error {
	if kinds := in.Rules() &^ fixedTies; method == "benders" && kinds != 0 {
		return fmt.Errorf("the method benders cannot take %s, since its cuts need each subset of a schedule to be one, and the choice of tasks to settle the prize: use the method auto", kinds)
	}
	return nil
}
