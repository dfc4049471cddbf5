package lagrange

import "prizecut/internal/core"

// charges is what the price λ on each task makes of its prize.
type charges struct {
	lambda   []float64
	profits  []float64 // prize less λ
	constant float64   // Σλ, and what a relaxation adds to it
}

func newCharges(in *core.Instance) charges { return charges{profits: make([]float64, len(in.Tasks))} }

// charge sets the reduced profits, and begins the constant and the slopes with λ.
func (c *charges) charge(in *core.Instance, prices, slopes []float64) {
	c.lambda, c.constant = prices[:len(c.profits)], 0
	for i, price := range c.lambda {
		task := &in.Tasks[i]
		if c.profits[i], slopes[i] = float64(task.Prize)-price, 0; task.First < task.End {
			c.constant, slopes[i] = c.constant+price, -1
		}
	}
}

func (c *charges) TaskPrices() []float64 { return c.lambda }
