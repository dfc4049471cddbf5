package relax

import "prizecut/internal/core"

// charges is what the price λ on each task makes of its prize.
type charges struct {
	lambda   []float64
	gains    []float64  // prize less λ
	constant float64    // Σλ, and what a relaxation adds to it
	taken    []core.Use // by the relaxed optimum
}

func newCharges(in *core.Instance) charges { return charges{gains: make([]float64, len(in.Tasks))} }

// charge sets the gains, and begins the constant and the slopes with λ.
func (c *charges) charge(in *core.Instance, prices, slopes []float64) {
	c.lambda, c.constant, c.taken = prices[:len(c.gains)], 0, c.taken[:0]
	for i, price := range c.lambda {
		task := &in.Tasks[i]
		if c.gains[i], slopes[i] = float64(task.Prize)-price, 0; task.First < task.End {
			c.constant, slopes[i] = c.constant+price, -1
		}
	}
}

// take adds a task to the relaxed optimum.
func (c *charges) take(task int32, start int64, slopes []float64) {
	slopes[task]++
	c.taken = append(c.taken, core.Use{Task: int(task), Start: start})
}

func (c *charges) path() []core.Use      { return c.taken }
func (c *charges) TaskPrices() []float64 { return c.lambda }
