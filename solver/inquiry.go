package solver

import (
	"slices"

	"prizecut/internal/core"
	"prizecut/problem"
)

// Rules names limits and links of an instance.
type Rules struct {
	Quotas []problem.Quota // where a limit has periods, the first stands for all
	Links  []int           // indices
}

// An inquiry asks of an instance with ties whether some of its demands can all be met. Those are numbered: that each
// task runs, then that each hard quota holds, then that each link does. The other rules always hold.
type inquiry struct {
	bare   *problem.Instance // without prizes and demands
	source *problem.Instance
	quotas []problem.Quota
}

// newInquiry returns nil for an instance without ties, whose machines have no terms.
func newInquiry(source *problem.Instance) *inquiry {
	if !core.HasTies(source) && len(source.MachineTerms) == 0 {
		return nil
	}
	q := &inquiry{bare: withoutPrizes(source), source: source}
	q.bare.Limits, q.bare.Links = nil, nil
	for _, quota := range source.Quotas(nil).List {
		last := len(q.quotas) - 1
		again := last >= 0 && q.quotas[last].Limit == quota.Limit && q.quotas[last].Group == quota.Group && q.quotas[last].Machine == quota.Machine
		if source.Limits[quota.Limit].Penalty == nil && !again {
			q.quotas = append(q.quotas, quota)
		}
	}
	return q
}

// withoutPrizes returns a copy of an instance in which no task earns anything, or is required.
func withoutPrizes(in *problem.Instance) *problem.Instance {
	twin := *in
	twin.Tasks, twin.SetupCost = slices.Clone(in.Tasks), 0
	for i := range twin.Tasks {
		task := &twin.Tasks[i]
		task.Prize, task.Rate, task.Penalty, task.Curve, task.Required, task.Modes = 0, 0, 0, nil, false, slices.Clone(task.Modes)
		for k := range task.Modes {
			mode := &task.Modes[k]
			if mode.Prize = nil; mode.Terms == nil {
				continue
			}
			mode.Terms = new(*mode.Terms)
			if mode.Terms.Curve = nil; mode.Terms.Replanned != nil {
				mode.Terms.Replanned = new(*mode.Terms.Replanned)
				mode.Terms.Replanned.Bonus = 0
			}
		}
	}
	return &twin
}

// rules lists the demands that are not tasks.
func (q *inquiry) rules() (demands []int) {
	for k := 0; q != nil && k < len(q.quotas)+len(q.source.Links); k++ {
		demands = append(demands, len(q.source.Tasks)+k)
	}
	return demands
}

// split names some demands.
func (q *inquiry) split(demands []int) (tasks []int, rules Rules) {
	for _, d := range demands {
		switch k := d - len(q.source.Tasks); {
		case k < 0:
			tasks = append(tasks, d)
		case k < len(q.quotas):
			rules.Quotas = append(rules.Quotas, q.quotas[k])
		default:
			rules.Links = append(rules.Links, k-len(q.quotas))
		}
	}
	return tasks, rules
}

// instance returns the one that has just some demands.
func (q *inquiry) instance(demands []int) *core.Instance {
	in := *q.bare
	in.Tasks = slices.Clone(in.Tasks)
	tasks, rules := q.split(demands)
	for _, task := range tasks {
		in.Tasks[task].Required = true
	}
	for _, k := range rules.Links {
		in.Links = append(in.Links, q.source.Links[k])
	}
	for _, quota := range rules.Quotas {
		whole := q.source.Limits[quota.Limit]
		l := problem.Limit{Of: whole.Of, Group: quota.Group, Every: whole.Every, From: whole.From, Min: amountOf(quota.Min), Max: amountOf(quota.Max),
			Stock: whole.Stock, Initial: whole.Initial, PerMachine: whole.Stock}
		if quota.Machine >= 0 && len(in.Machines) > 0 {
			l.Machine = in.Machines[quota.Machine]
		}
		in.Limits = append(in.Limits, l)
	}
	return core.Compile(&in)
}

func amountOf(value *int64) *problem.Amount {
	if value == nil {
		return nil
	}
	return &problem.Amount{Value: *value}
}

// counted returns the instance in which each required task earns about the same and none must run, without floors.
func (q *inquiry) counted() *problem.Instance {
	const prize = 1000
	in := withoutFloors(withoutPrizes(q.source))
	for k := range in.Limits {
		if l := &in.Limits[k]; l.Max.Value < 0 { // which is a floor too
			l.Penalty = new(int64(0))
		}
	}
	for i := range in.Tasks {
		if least, _ := in.Tasks[i].Runs(); q.source.Tasks[i].Required {
			in.Tasks[i].Prize = int64(prize / least)
		}
	}
	return in
}
