package portfolio

import (
	"context"

	"prizecut/internal/ordered"
	"prizecut/internal/packing"
)

// The engines for one kind of instance each. They are nil for any other.

type orderedEngine struct {
	*ordered.Pass
	part     *part
	maxBytes int64
}

func (e engines) ordered() engine {
	if pass := ordered.New(e.part.in, e.part.board); pass != nil {
		return orderedEngine{pass, e.part, min(e.settings.MemoryLimit/8, 1<<32)}
	}
	return nil
}

func (orderedEngine) proves() bool { return false }

func (e orderedEngine) Step(context.Context) error {
	for until := e.Work() + millisecond; e.Work() < until && !e.part.board.Closed(); e.Pass.Step() {
		if e.Bytes() > e.maxBytes {
			return errDone
		}
	}
	return nil
}

type packingEngine struct{ *packing.Search }

func (e engines) packing() engine {
	search := packing.New(e.part.in, e.part.board)
	if search == nil {
		return nil
	}
	e.kit.onClose(search.Close)
	return packingEngine{search}
}

func (packingEngine) proves() bool { return false }

func (e packingEngine) Step(context.Context) error {
	e.Search.Step()
	return nil
}
