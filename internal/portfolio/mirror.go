package portfolio

import (
	"context"

	"prizecut/internal/guided"
	"prizecut/internal/paths"
)

// A mirrorEngine searches labels backward in time, where those that go forward have grown wide. It often finds the
// schedule that they miss, and now and then its proof is many times shorter.
type mirrorEngine struct {
	*guidedEngine
	original, mirror *paths.Outlook
	mirroring        int64 // its work
}

const (
	mirrorWidth = 1296 // of its first search
	staleGap    = 0.65 // the part of its gap to which an outlook must shrink to be mirrored anew
)

func (e engines) mirror() engine {
	m := &mirrorEngine{guidedEngine: e.labels(mirrorMemory)}
	m.width, m.outlook = mirrorWidth, func() *paths.Outlook { return m.mirror }
	return m
}

func (e *mirrorEngine) canBegin() bool { return e.part.labels.wide() }

// settled reports whether its searches have grown wide too, with no sign of a proof.
func (e *mirrorEngine) settled() bool { return e.width >= guided.SharedWidth && !e.thinning }

func (e *mirrorEngine) Work() int64 { return e.mirroring + e.guidedEngine.Work() }

func (e *mirrorEngine) Step(ctx context.Context) error {
	o, aim := e.part.outlook.Load(), float64(e.part.board.Floor()+1)
	if e.original == nil || e.search == nil && (o.Steepness != e.original.Steepness || o.Level-aim < staleGap*max(e.original.Level-aim, 0)) {
		mirror, work, err := o.Mirror(ctx, e.maxBytes)
		if e.mirroring += work; ctx.Err() != nil {
			return err
		} else if mirror == nil {
			return errDone
		}
		e.original, e.mirror = o, mirror
	}
	return e.guidedEngine.Step(ctx)
}
