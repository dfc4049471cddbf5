package bundle

// The step from the centre is the overuse of a fractional solution of columns. The right fractional solution leads to prices at which no
// column beats those in it, and is found by trading shares between two columns at a time.

// solve sets the shares, the trial and the hope, given the model at the centre.
func (b *Bundle[T]) solve(centre float64) {
	for row, price := range b.Centre {
		b.unlimited[row] = price
		b.move(int32(row), -1)
	}
	for _, block := range b.blocks {
		for _, c := range block {
			for _, row := range c.Rows {
				b.move(row, c.Share)
			}
		}
	}
	for range tuning.maxRounds {
		var shortfall float64
		for n, block := range b.blocks {
			shortfall += b.round(block, float64(b.counts[n]))
		}
		if b.Hope = centre - b.Model(b.Trial); shortfall <= tuning.accuracy*b.Hope {
			return
		}
	}
}

func (b *Bundle[T]) move(row int32, overuse float64) {
	b.unlimited[row] += b.reach * overuse
	b.Trial[row] = min(max(b.unlimited[row], b.lower[row]), b.upper[row])
}

// round trades among the columns of a block that have a share or deserve one. It returns by how much the
// fractional solution fell short of the best column before.
func (b *Bundle[T]) round(block []Column[T], count float64) float64 {
	var best, mixed float64
	for k := range block {
		worth := block[k].worth(b.Trial)
		best, mixed, b.work = max(best, worth), mixed+worth*block[k].Share, b.work+2*int64(len(block[k].Rows))
	}
	traders := make([]*Column[T], 0, 256)
	for k := range block {
		if c := &block[k]; c.Share > 0 || count*c.worth(b.Trial) > mixed {
			traders = append(traders, c)
		}
	}
	for range tuning.trades {
		for _, c := range traders {
			b.trade(c, traders[b.random.IntN(len(traders))])
		}
	}
	return count*best - mixed
}

// trade moves share to the better of two columns, until they are worth the same.
func (b *Bundle[T]) trade(to, from *Column[T]) {
	lead, size := to.worth(b.Trial)-from.worth(b.Trial), int64(len(to.Rows)+len(from.Rows))
	if lead < 0 {
		to, from, lead = from, to, -lead
	}
	if b.work += size; from.Share == 0 || lead == 0 {
		return
	}
	var squares float64
	for _, row := range to.Rows {
		squares += 1 + 2*b.excess[row]
		b.excess[row]++
	}
	for _, row := range from.Rows {
		squares += 1 - 2*b.excess[row]
		b.excess[row]--
	}
	share := min(lead/(b.reach*squares), from.Share)
	to.Share, from.Share, b.work = to.Share+share, from.Share-share, b.work+6*size
	for _, rows := range [][]int32{to.Rows, from.Rows} {
		for _, row := range rows {
			if b.excess[row] != 0 {
				b.move(row, share*b.excess[row])
				b.excess[row] = 0
			}
		}
	}
}
