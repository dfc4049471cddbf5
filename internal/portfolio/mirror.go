package portfolio

import (
	"context"

	"prizecut/internal/guided"
	"prizecut/internal/paths"
)

// A mirrorEngine searches labels backward in time, where those that go forward have grown wide. It often finds the
// schedule that they miss. Where it can, it splits the proof with them.
type mirrorEngine struct {
	*guidedEngine
	original, mirror *paths.Outlook
	floor            int64 // when those were taken up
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
func (e *mirrorEngine) settled() bool {
	return e.width >= guided.SharedWidth && !e.thinning && e.part.split.Load() == nil
}

func (e *mirrorEngine) Work() int64 { return e.mirroring + e.guidedEngine.Work() }

func (e *mirrorEngine) Step(ctx context.Context) error {
	if o, floor := e.part.outlook.Load(), e.part.board.Floor(); e.original == nil || e.stale(o, floor) {
		if err := e.reflect(ctx, o, floor); err != nil {
			return err
		}
	}
	return e.guidedEngine.Step(ctx)
}

// stale reports whether a later outlook is worth a new mirror. A split is also the sharper for a better schedule.
func (e *mirrorEngine) stale(o *paths.Outlook, floor int64) bool {
	aim := float64(floor + 1)
	shrunk := o.Steepness != e.original.Steepness || o.Level-aim < staleGap*max(e.original.Level-aim, 0)
	if e.part.split.Load() == nil {
		return e.search == nil && shrunk
	}
	return shrunk || o != e.original && floor > e.floor
}

// reflect takes up the mirror of an outlook, and splits the proof between the two.
func (e *mirrorEngine) reflect(ctx context.Context, o *paths.Outlook, floor int64) error {
	mirror, work, _ := o.Mirror(ctx, e.mirror, e.maxBytes) // nil if it was stopped, or does not fit
	if e.mirroring += work; ctx.Err() != nil {
		return ctx.Err()
	} else if mirror == nil {
		return errDone
	}
	split, work, _ := guided.NewSplit(ctx, o, mirror, floor, e.maxBytes) // without one, each direction does it all
	e.original, e.mirror, e.floor, e.mirroring = o, mirror, floor, e.mirroring+work
	e.part.split.Store(split)
	return ctx.Err()
}
