package portfolio

import (
	"slices"

	"prizecut/internal/core"
	"prizecut/internal/engine/packing"
	"prizecut/internal/engine/routes"
)

// When each engine would like to run, and with what share of the work.

// millisecond is about that much work.
const millisecond = 1_000_000

// The sizes that the roles go by.
const (
	shortTasks      = 40   // up to which a proof seldom repays a second thread
	longTasks       = 100  // beyond which a schedule under a matrix is a long tour
	hugeTasks       = 2000 // beyond which labels reach no proof
	maxClauseSlots  = 500
	maxBendersSlots = 1500
	manyResources   = 5 // from which on labels keep them only by prices
)

func (p *part) huge() bool { return len(p.in.Tasks) > hugeTasks }
func (p *part) tour() bool { return p.priced.HasMatrix() && len(p.in.Tasks) > longTasks }

// layered reports whether branch and price leaves completion bounds, on which labels can search by layer.
func (p *part) layered() bool { return p.in.Plain() && p.priced.HasMatrix() && !p.huge() }

// soon returns the work after which a second subsolver is worth its start.
func (p *part) soon() int64 {
	if p.run.settings.Threads > 1 && len(p.in.Tasks) > shortTasks {
		return millisecond / 2
	}
	return 10 * millisecond
}

// suitsMaster reports whether what binds is what the master's rows see and paths do not: many resources, or required tasks.
func suitsMaster(in *core.Instance) bool {
	required := in.TasksWhere(func(t *core.Task) bool { return t.Required })
	return in.Plain() && in.SetupsAreRare() && (in.Resources >= manyResources || 2*len(required) > len(in.Tasks))
}

// pricedForm returns the instance with its resources as a matrix, where they can delay only the very next task and tasks
// have a choice of windows. Labels by layer cope best with such a choice, and need a matrix.
func pricedForm(in *core.Instance) *core.Instance {
	if in.Plain() && len(in.Slots) > len(in.Tasks) && len(in.Tasks) <= hugeTasks && !in.HasMatrix() && in.HoldsAreShort() &&
		(in.Rules()&core.Resources != 0 || !packing.HasShifts(in)) {
		return in.AsMatrix()
	}
	return in
}

// timeRoles has a sweep in each direction, since one can be far quicker than the other.
func timeRoles(p *part) []role {
	forward := role{leads: true, share: 0.3, start: newSweep(false, true)}
	if p.layered() {
		forward.share = 0.1
	}
	switch s := p.run.settings; {
	case !s.uses(backward):
		return []role{forward}
	case s.Threads == 1:
		return []role{forward, {after: 400 * millisecond, share: 0.25, start: newSweep(true, false)}}
	case p.tour() || p.huge():
		return []role{forward, {after: 10 * millisecond, share: 0.15, start: newSweep(true, false)}}
	}
	competes := !suitsMaster(p.in) || p.in.Resources > 0 && len(p.in.Tasks) > longTasks
	return []role{forward, {after: p.soon(), share: 0.15, start: newSweep(true, competes)}}
}

func pricingRoles(p *part) []role {
	r := role{start: newBranchAndPrice}
	switch {
	case !p.in.Plain():
		r.leads, r.share = true, 1
	case p.tour(): // ng-routes bound a long tour best, but only after some work
		r.after, r.share = 50*millisecond, 1.5
	case p.priced.HasMatrix() && (p.priced != p.in || !p.in.SetupsAreRare()): // with the layers, they close a short one
		r.after, r.share = millisecond, 14
	case !p.huge():
		r.after, r.share = 300*millisecond, 0.1
	default:
		return nil
	}
	return []role{r}
}

func layerRoles(p *part) []role {
	if !p.layered() {
		return nil
	}
	if p.tour() {
		return []role{{share: 1, start: newLayers}}
	}
	roles := []role{{share: 4, start: newLayers}}
	if len(p.run.parts) == 1 { // a wide search is worth all threads
		roles = append(roles, slices.Repeat([]role{{share: 8, start: newLayerHelper}}, p.run.settings.Threads-1)...)
	}
	return roles
}

// Where these two apply at all, they end in about the time that the others take to begin.
func orderedRoles(*part) []role { return []role{{after: millisecond, share: 2, start: newOrdered}} }

func packingRoles(p *part) []role {
	if !packing.HasShifts(p.in) {
		return nil
	}
	return []role{{after: millisecond, share: 0.5, start: newPacking}}
}

// clauseRoles go early where the master suits. Elsewhere learned clauses still close a small gap that labels are slow to.
func clauseRoles(p *part) []role {
	r := role{after: millisecond / 2, start: newClauseLearning}
	switch held := p.in.Resources > 0; {
	case p.in.Rules()&core.Varying != 0:
		if r.share = 1; len(p.in.Slots) > maxClauseSlots {
			r.after, r.share = 5000*millisecond, 0.05
		}
	case p.in.Ties != nil && p.run.settings.Method != "benders":
		if r.share = 2; len(p.in.Slots) > 4*maxClauseSlots {
			slots := int64(len(p.in.Slots)) // its first steps look at each pair of them, and cannot give their thread back
			r.after, r.share = max(2000*millisecond, 30*slots*slots), 0.1
		}
	case p.run.settings.Method != "auto" || len(p.in.Slots) == 0 || len(p.in.Slots) > maxClauseSlots || !p.in.SetupsAreRare():
		return nil
	case suitsMaster(p.in) && held:
		r.share = 2
	case suitsMaster(p.in):
		r.share = 0.6
	case !held:
		r.after, r.share = 20*millisecond, 0.5
	default:
		r.after, r.share = 200*millisecond, 0.1
	}
	return []role{r}
}

// bendersRoles go late under auto, since loading HiGHS takes longer than most proofs.
func bendersRoles(p *part) []role {
	r := role{start: newBenders}
	switch {
	case p.run.settings.Method == "benders":
		r.leads, r.share = true, 1
	case len(p.in.Slots) > maxBendersSlots:
		return nil
	case p.in.Ties != nil:
		r.after, r.share = 20*millisecond, 0.3
	case p.tour() && !p.in.Plain() && !p.in.SetupsAreRare(): // the master does not see travel, and its first step takes seconds
		r.after, r.share = 20_000*millisecond, 0.08
	case !suitsMaster(p.in):
		r.after, r.share = 60*millisecond, 0.08
	case len(p.in.Slots) <= maxClauseSlots && p.run.settings.uses("clause-learning"):
		r.after, r.share = 50*millisecond, 0.3
	default:
		r.after, r.share = 2*millisecond, 1.5
	}
	return []role{r}
}

func localRoles(p *part) []role {
	s := p.run.settings
	switch {
	case s.paperLoop():
		return nil
	case s.Method == "benders":
		return []role{{after: 20 * millisecond, share: 0.08, start: newLocalSearch}}
	case !p.in.Plain() && len(p.in.Lanes) == 1 && s.uses("routes") && routes.Suits(p.in):
		// On like vehicles the search for routes takes over, once this one stops gaining.
		return []role{{share: 0.15, start: newLocalSearch}}
	case !p.in.Plain(): // paths bound a fleet well, but seldom show a schedule
		return []role{{share: 1, start: newLocalSearch}}
	}
	return []role{{after: p.soon(), share: 0.1, start: newLocalSearch}} // labels find good schedules themselves
}

func lnsRoles(p *part) []role {
	switch {
	case p.run.settings.Method == "benders":
		return nil
	case p.huge():
		return []role{{share: 1, start: newLNS}}
	}
	return []role{{after: 200 * millisecond, share: 0.2, start: newLNS}}
}

// The sixteenths of the memory that subsolvers may keep between their steps. The sweeps get what is left.
const bendersMemory, clauseMemory, orderedMemory, pricingMemory, layerMemory = 2, 1, 1, 4, 5

// Under varying rules the sweeps and Benders take none.
const modelMemory = 5

func (p *part) memory(sixteenths int64) int64 {
	return p.run.settings.MemoryLimit / 16 * sixteenths / min(max(p.run.open.Load(), 1), 16)
}
