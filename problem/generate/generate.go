// Package generate draws random instances of the families that docs/families.md defines.
package generate

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"

	"prizecut/internal/util/limit"
	"prizecut/problem"
)

// A family fills an instance with so many tasks.
type family struct {
	draw   func(d dice, in *problem.Instance, n int)
	matrix bool
}

func families() map[string]family {
	tasks := func(draw func(dice, int) []problem.Task) family {
		return family{draw: func(d dice, in *problem.Instance, n int) { in.Tasks = draw(d, n) }}
	}
	matrix := func(draw func(dice, int) ([]problem.Task, [][]int64)) family {
		return family{func(d dice, in *problem.Instance, n int) { in.Tasks, in.Setups = draw(d, n) }, true}
	}
	return map[string]family{
		"avionics": tasks(dice.avionics), "dense": tasks(dice.dense), "fine": tasks(dice.fine),
		"matrix": matrix(dice.matrix),

		"knapsack": tasks(dice.knapsack), "due": tasks(dice.due), "orders": tasks(dice.orders),
		"busy":   tasks(dice.busy),
		"passes": tasks(dice.passes), "firm": tasks(dice.firm), "rooms": tasks(dice.rooms),
		"sky": matrix(dice.sky), "strips": matrix(dice.strips), "changeover": matrix(dice.changeover),
		"accept": matrix(dice.accept),

		"bays": {draw: dice.bays}, "contacts": {draw: dice.contacts}, "lines": {dice.lines, true},
		"stars":   tasks(dice.stars),
		"network": {draw: dice.network},

		"budget": {draw: dice.budget}, "crew": {draw: dice.crew}, "ovens": {draw: dice.ovens},
		"queue": {draw: dice.queue}, "imaging": {draw: dice.imaging},
		"downlink": {draw: dice.downlink}, "campaign": {draw: dice.campaign}, "recorder": {draw: dice.recorder},
		"airmass": {dice.airmass, true}, "desk": {draw: dice.desk}, "service": {dice.service, true},

		"agile": {draw: dice.agile}, "plant": {draw: dice.plant}, "vans": {dice.vans, true},
	}
}

// Families lists the names that Instance takes.
func Families() []string { return slices.Sorted(maps.Keys(families())) }

// Instance draws an instance of a family. The same arguments always give the same instance.
func Instance(family string, tasks int, seed uint64) (*problem.Instance, error) {
	f, known := families()[family]
	switch {
	case tasks < 1:
		return nil, fmt.Errorf("an instance needs at least one task, not %d", tasks)
	case tasks > limit.Tasks:
		return nil, limit.ErrTasks
	case !known:
		return nil, fmt.Errorf("unknown family %q: use one of %s", family, strings.Join(Families(), ", "))
	case f.matrix && tasks > limit.MatrixTasks:
		return nil, limit.ErrMatrix
	}
	in := &problem.Instance{Name: fmt.Sprintf("%s-%d-%d", family, tasks, seed)}
	f.draw(dice{rand.New(rand.NewPCG(seed, uint64(tasks)))}, in, tasks)
	for i := range in.Tasks {
		in.Tasks[i].ID = idOf(i)
	}
	return in, in.Validate()
}

type dice struct{ *rand.Rand }

func (d dice) uniform(low, high int64) int64 { return low + d.Int64N(high-low+1) }

// some returns at most count different numbers below n, in rising order.
func (d dice) some(count, n int64) []int {
	return slices.Sorted(slices.Values(d.Perm(int(n))[:min(count, n)]))
}

// each draws n tasks.
func each(n int, draw func(i int) problem.Task) []problem.Task {
	tasks := make([]problem.Task, n)
	for i := range tasks {
		tasks[i] = draw(i)
	}
	return tasks
}

// pairs returns a matrix of setups.
func pairs(n int, setup func(i, j int) int64) [][]int64 {
	setups := make([][]int64, n)
	for i := range setups {
		setups[i] = make([]int64, n)
		for j := range n {
			if j != i {
				setups[i][j] = setup(i, j)
			}
		}
	}
	return setups
}

// loose returns a task with one window, which leaves it some slack.
func loose(duration, prize, release, slack int64) problem.Task {
	return problem.Task{Duration: duration, Prize: prize,
		Windows: []problem.Window{{Release: release, Deadline: release + duration + slack}}}
}
