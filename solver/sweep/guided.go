package sweep

import (
	"context"

	"prizecut/internal/board"
	"prizecut/internal/paths"
	"prizecut/internal/relax"
)

// Guided searches once, forward and at some width, on the bounds of another's paths. It returns its work,
// and ErrMemory if a wider search would not fit.
func Guided(ctx context.Context, b *board.Board, o *paths.Outlook, width int, maxBytes int64) (int64, error) {
	p := pass{in: b.Narrowed(), bounds: outlook{o}, margin: o.Margin, width: width, floor: b.Floor, offer: b.Offer,
		maxBytes: maxBytes}
	if len(p.in.Slots) == 0 || p.in.Impossible() {
		return 0, nil
	}
	err := p.search(ctx, b, func(bound float64) { b.Tighten(board.Whole(bound+o.Margin), name) })
	return p.work, err
}

type outlook struct{ *paths.Outlook }

func (o outlook) Rest(last int, at *relax.Position) float64 {
	return o.Outlook.Rest(last, at.End, at.Need, at.Closed)
}
