package portfolio

import (
	"context"
	"errors"

	"prizecut/internal/core"
	"prizecut/internal/engine/clauses"
)

// A clauseSearch is clause learning.
type clauseSearch struct {
	assignment
	search clauseLearner // nil until the first step
	asked  bool          // for HiGHS
}

type clauseLearner interface {
	subsolver
	UseMaster()
	Bytes() int64
	Close()
}

// masterAfter is the work that repays loading HiGHS. On a huge instance one round of the master would hold a thread for too long.
const masterAfter = 6 * millisecond

func newClauseLearning(a assignment) subsolver { return &clauseSearch{assignment: a} }

func (s *clauseSearch) Work() int64 {
	if s.search == nil {
		return 0
	}
	return s.search.Work()
}

// standing goes by whether it has had its chance. Its own bound says little of that.
func (s *clauseSearch) standing() standing {
	if s.Work() > 2000*millisecond || s.Work() > 100*millisecond && s.shared.Wide() {
		return stagnant
	}
	return usual
}

func (s *clauseSearch) Step(ctx context.Context) error {
	memory := s.memory(clauseMemory)
	if s.in.Rules()&core.Varying != 0 { // it is the only exact engine there, and Benders takes none
		memory = s.memory(modelMemory)
	}
	if s.search == nil {
		if s.in.Rules()&core.Varying != 0 {
			s.search = clauses.NewModelSearch(s.in, s.shared)
		} else {
			s.search = clauses.New(s.in, s.shared)
		}
		s.run.deps.onClose(s.search.Close)
	}
	if !s.asked && !s.huge() && s.Work()*s.run.settings.haste() > masterAfter { // if it is missing, Benders says so
		if s.asked = true; s.run.deps.loadHiGHS(ctx) == nil {
			s.search.UseMaster()
		}
	}
	for until := s.Work() + min(s.Work()/4+1, 2*millisecond); s.Work() < until && !s.shared.Closed(); {
		if err := s.search.Step(ctx); errors.Is(err, clauses.ErrCreeps) {
			return ErrMemory
		} else if err != nil {
			return err
		}
	}
	if s.search.Bytes() > memory {
		return ErrMemory
	}
	return nil
}
