package improve

import "prizecut/internal/core"

// isFluid reports whether tasks compete for one machine with a matrix alone, each in one wide window. Time that is
// saved anywhere can then be used nearly everywhere.
func isFluid(in *core.Instance) bool {
	const wide = 0.2 // of the span, on average
	var leeway float64
	for _, slot := range in.Slots {
		leeway += float64(slot.Latest() - slot.Release)
	}
	return len(in.Machines) == 1 && in.HasMatrix() && in.Resources == 0 && len(in.Slots) == len(in.Tasks) &&
		leeway >= wide*float64(in.Span)*float64(len(in.Slots))
}

// leewayWeight makes a unit of leeway count for more than one that a task takes, which measured best.
const leewayWeight = 1.5

// lost returns the time that a plan has wasted, up to a constant. A fluid plan shows that in the leeway of its middle
// task. Unlike its setups, that also tells of waiting, and of both ends of the span, where few tasks can run: a setup
// there costs nothing, and a task that goes there frees its time.
func (p *plan) lost() float64 {
	line := p.lines[0]
	if !p.fluid || len(line) == 0 {
		return p.waste
	}
	middle := &p.visits[line[len(line)/2]]
	return -leewayWeight*float64(middle.latest-middle.earliest) - p.busy
}
