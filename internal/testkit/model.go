package testkit

import (
	"context"
	"testing"

	"prizecut/internal/model"
	"prizecut/problem"
)

// Model compiles an instance.
func Model(t testing.TB, in *problem.Instance) *model.Model {
	t.Helper()
	m, err := model.Compile(t.Context(), in, model.Options{})
	Must(t, err)
	return m
}

// Verify ends a test unless a plan is valid, both in its model and in its instance.
func Verify(t testing.TB, in *problem.Instance, m *model.Model, plan model.Plan) {
	t.Helper()
	_, err := m.Check(plan)
	Must(t, err)
	schedule, breaks := m.Schedule(in, plan)
	Must(t, problem.Verify(in, schedule, breaks...))
}

// Stopping is a context that ends after some looks at it.
type Stopping struct {
	context.Context
	Looks int
}

// Err is one look.
func (s *Stopping) Err() error {
	s.Looks--
	if s.Looks < 0 {
		return context.Canceled
	}
	return nil
}
