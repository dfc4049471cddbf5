package clauses

import (
	"slices"
	"testing"
)

// A start implies a choice, and that a later start. A nogood with the last two may drop one of them, but not both.
func TestTwoFactsDoNotStandInForEachOther(t *testing.T) {
	a := &analysis{trail: &trail{slots: 1}}
	slot := a.declare(0, 10, 1)
	a.choice() // whether it runs
	first, between, last := a.choice(), a.choice(), a.choice()
	a.decide(first)
	a.infer(fact{slot, 3}, 0, first)
	a.infer(between, 0, fact{slot, 3})
	a.infer(fact{slot, 5}, 0, between)
	a.decide(last)
	a.fail(last, between, fact{slot, 5})
	if got, want := a.analyse(func(variable) {}), []fact{last, between}; !slices.Equal(got, want) {
		t.Errorf("the nogood is %v, want %v", got, want)
	}
}
