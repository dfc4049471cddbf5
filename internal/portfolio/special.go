package portfolio

import (
	"context"

	"prizecut/internal/engine/ordered"
	"prizecut/internal/engine/packing"
)

// The engines for one kind of instance each.

type orderedSearch struct {
	assignment
	*ordered.Pass
}

func newOrdered(a assignment) subsolver { return orderedSearch{a, ordered.New(a.in, a.shared)} }

func (s orderedSearch) Step(context.Context) error {
	for until := s.Work() + millisecond; s.Work() < until; {
		if s.Pass.Step() {
			return errDone
		} else if s.Bytes() > min(s.memory(orderedMemory), 1<<32) {
			return ErrMemory
		}
	}
	return nil
}

type packingSearch struct{ *packing.Search }

func newPacking(a assignment) subsolver {
	search := packing.New(a.in, a.shared)
	a.run.deps.onClose(search.Close)
	return packingSearch{search}
}

func (s packingSearch) Step(context.Context) error {
	if s.Search.Step() {
		return errDone
	}
	return nil
}
