package bundle

import "math"

// A valley is a direction of the prices in which all columns that matter lose much the same. The bound then falls
// slowly but far, and steps that suit the other directions would creep. So steps along it are longer.
type valley []float64 // its squared length is by how much

const (
	firstStretch = 500
	maxStretch   = 100_000
	stretching   = 1.15 // after each proposal that hopes for little
	creeping     = 0.1  // the part of the gap that is little
)

// SetValley names a direction along which the bound is nearly flat.
func (b *Bundle[T]) SetValley(direction []float64) {
	if b.valley = direction; b.valley.stretch() > 0 {
		b.valley.scale(firstStretch / b.valley.stretch())
	}
}

func (v valley) stretch() (squares float64) {
	for _, x := range v {
		squares += x * x
	}
	return squares
}

func (v valley) scale(factor float64) {
	for row := range v {
		v[row] *= math.Sqrt(factor)
	}
}

// along returns how far some rows reach in the valley's direction.
func (v valley) along(rows []int32) (sum float64) {
	for k := 0; k < len(rows) && v != nil; k++ {
		sum += v[rows[k]]
	}
	return sum
}

// slide moves the trial by an overuse along the valley.
func (b *Bundle[T]) slide(overuse float64) {
	for row, x := range b.valley {
		b.move(int32(row), overuse*x)
	}
	b.work += 2 * int64(len(b.valley))
}
