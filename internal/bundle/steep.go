package bundle

// Steepen moves the centre so many times as far from the upper limits, and from then on keeps the sum of the
// prices from rising again. That sum then takes the place of the valley.
//
// It does so by an exact penalty: each row is demanded twice, and one more block chooses between nothing and a
// column of all rows, which is worth nothing at the present sum.
func (b *Bundle[T]) Steepen(factor float64) {
	all := Column[T]{Share: 1}
	for row, price := range b.Centre {
		b.Centre[row] = b.upper[row] - factor*(b.upper[row]-price)
		all.Rows, all.Prize = append(all.Rows, int32(row)), all.Prize+b.Centre[row]
	}
	copy(b.Trial, b.Centre)
	b.reach, b.demand, b.offset, b.valley = factor*b.reach, 2, -all.Prize, nil
	b.blocks, b.counts = append(b.blocks, []Column[T]{{}, all}), append(b.counts, 1)
}
