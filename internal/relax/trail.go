package relax

import "prizecut/internal/core"

// A trail is the relaxed optima of the latest steps. Their mean comes near the relaxation's best mix of paths.
type trail struct {
	uses  []core.Use
	steps int
	older int // the uses of the first trailSteps
}

// trailSteps is how many steps a trail keeps at least, and half of what it keeps at most.
const trailSteps = 64

func (t *trail) add(path []core.Use) {
	if len(path) == 0 {
		return
	}
	if t.steps == 2*trailSteps {
		t.uses, t.steps = append(t.uses[:0], t.uses[t.older:]...), trailSteps
	}
	if t.steps == trailSteps {
		t.older = len(t.uses)
	}
	t.uses, t.steps = append(t.uses, path...), t.steps+1
}

// Mix returns the mean of the latest relaxed optima. It is valid until the next step.
func (t *trail) Mix() []core.Use {
	for i := range t.uses {
		t.uses[i].Share = 1 / float64(t.steps)
	}
	return t.uses
}
