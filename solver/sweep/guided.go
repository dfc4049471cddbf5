package sweep

import (
	"context"

	"prizecut/internal/board"
	"prizecut/internal/paths"
	"prizecut/internal/relax"
)

// Guided searches once, forward and at some width, on the bounds of another's paths: at each time the latest,
// since each outlook bounds each label. It seeks only schedules that beat the best and earn at least aim. It
// returns its work, and ErrMemory if a wider search would not fit.
func Guided(ctx context.Context, b *board.Board, latest func() *paths.Outlook, aim int64, width int, maxBytes int64) (int64, error) {
	o, floor := latest(), func() int64 { return max(b.Floor(), aim-1) }
	p := pass{in: b.Narrowed(), bounds: outlook{o}, margin: o.Margin, width: width, floor: floor, offer: b.Offer,
		maxBytes: maxBytes, mix: b.Guide().Mix}
	if len(p.in.Slots) == 0 || p.in.Impossible() {
		return 0, nil
	}
	p.renew = func() bool {
		old := o
		o = latest()
		p.bounds, p.margin = outlook{o}, max(p.margin, o.Margin)
		return o != old
	}
	err := p.search(ctx, b, func(bound float64) { b.Tighten(max(board.Whole(bound+p.margin), aim-1), name) })
	return p.work, err
}

type outlook struct{ *paths.Outlook }

func (o outlook) Rest(last int, at *relax.Position) float64 {
	return o.Outlook.Rest(last, at.End, at.Need, at.Closed)
}
