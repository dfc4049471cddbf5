package problem

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"prizecut/internal/util/limit"
	"prizecut/internal/util/text"
)

// A vocabulary is the names that limits may use.
type vocabulary struct{ groups, quantities map[string]bool }

func (in *Instance) vocabulary() vocabulary {
	v := vocabulary{map[string]bool{}, map[string]bool{Count: true, Time: true, Span: true}}
	for i := range in.Tasks {
		task := &in.Tasks[i]
		if task.Group != "" {
			v.groups[task.Group] = true
		}
		for uses := range task.allUses {
			for name := range uses {
				v.quantities[name] = true
			}
		}
	}
	return v
}

// allUses yields the task's uses and flows, and those of its windows.
func (t *Task) allUses(yield func(map[string]int64) bool) {
	more := yield(t.Uses) && yield(t.Flows)
	for k := 0; k < len(t.Modes) && more; k++ {
		more = t.Modes[k].Terms == nil || yield(t.Modes[k].Terms.Uses) && yield(t.Modes[k].Terms.Flows)
	}
}

func (t *Task) useFaults() (causes []string) {
	for uses := range t.allUses {
		for name, amount := range uses {
			if name == Count || name == Time || name == Span {
				causes = append(causes, fmt.Sprintf("%q is counted by itself, and cannot stand in uses or flows", name))
			} else if amount > limit.Amount || amount < -limit.Amount {
				causes = append(causes, fmt.Sprintf("the amount of %q is past the limit of 10^12, after scaling decimals", text.Short(name)))
			}
		}
	}
	slices.Sort(causes)
	return causes
}

func (in *Instance) limitFault(l Limit, known vocabulary, machines map[string]bool) string {
	outOfRange := func(a *Amount) bool {
		return a != nil && (a.Value > limit.Prize || a.Value < -limit.Prize ||
			a.Share && (a.Value < 0 || a.Value > 1_000_000_000))
	}
	switch {
	case !known.quantities[l.Of]:
		return text.Unknown("quantity", l.Of, slices.Sorted(maps.Keys(known.quantities)))
	case l.Group != "" && !known.groups[l.Group]:
		return text.Unknown("group", l.Group, slices.Sorted(maps.Keys(known.groups)))
	case l.PerGroup && len(known.groups) == 0:
		return "it is for each group, but no task has a group"
	case l.Machine != "" && !machines[l.Machine]:
		return text.Unknown("machine", l.Machine, in.Machines)
	case l.Min == nil && l.Max == nil:
		return "it has neither min nor max"
	case l.Every < 0 || l.Every > limit.Span || l.From > limit.Time || l.From < -limit.Time:
		return "every must be above 0, and within the limit of 10^15 time units"
	case l.Every > 0 && (l.Min != nil || l.Max.Value < 0):
		return "min, or a max below 0, cannot be given with every"
	case l.Of == Span && (!l.PerMachine && l.Machine == "" || l.Group != "" || l.PerGroup || l.Every > 0 || l.Stock):
		return "a span is a machine's: give machine, or per: machine, and no group, every or stock"
	case l.Of == Span && (l.Min != nil || l.Max.Share || l.Max.Value < 0):
		return "a span has a max that is a length, and no min"
	case outOfRange(l.Min) || outOfRange(l.Max):
		return "min or max is out of range: a number is within the limit of 10^15, and a share from 0% to 100,000%"
	case l.Min != nil && l.Max != nil && l.Min.Share == l.Max.Share && l.Min.Value > l.Max.Value:
		return "min is above max"
	case l.Penalty != nil && *l.Penalty < 0 || l.Unit < 0:
		return "the penalty is negative"
	}
	return l.stockFault()
}

func (l Limit) stockFault() string {
	switch {
	case !l.Stock && l.Initial != 0:
		return "initial is the first level of a stock, and needs stock: true"
	case !l.Stock && l.Drains != nil:
		return "drains lower a stock, and need stock: true"
	case !l.Stock:
	case !l.drainsAreValid():
		return "each drain needs a from before its to, and a rate that is not negative; all within the limit of 10^15"
	case !l.PerMachine && l.Machine == "":
		return "a stock is a level on a machine: give machine, or per: machine"
	case l.Min != nil || l.Every > 0 || l.Penalty != nil:
		return "a stock has a max, and no min, every or penalty"
	case l.Initial < 0 || l.Initial > limit.Prize || !l.Max.Share && l.Initial > l.Max.Value:
		return "initial must be from 0 to max"
	}
	return ""
}

func (l Limit) drainsAreValid() bool {
	total := 0.0
	for _, d := range l.Drains {
		if d.To < d.From || d.Rate < 0 || max(d.To, -d.From) > limit.Time {
			return false
		}
		total += float64(d.Rate) * float64(d.To-d.From)
	}
	return total <= limit.Prize && len(l.Drains) <= limit.Points
}

// worstPenalty returns the most that the soft limits could cost, or an error if the limits are too many or too large.
func (in *Instance) worstPenalty() (worst float64, err error) {
	if len(in.Limits) == 0 {
		return 0, nil
	}
	reach := map[string]float64{} // of the sum of each quantity
	for _, l := range in.Limits {
		if _, known := reach[l.Of]; !known {
			reach[l.Of] = in.reachOf(l.Of)
		}
		if reach[l.Of] > limit.Prize {
			return 0, fmt.Errorf("the amounts of %q sum to more than the limit of 10^15", text.Short(l.Of))
		}
	}
	quotas, within := in.quotas(nil)
	if !within {
		return 0, limit.ErrQuotas
	}
	for k, q := range quotas.List {
		l := &in.Limits[q.Limit]
		if l.Min != nil && l.Max != nil && l.Min.Share != l.Max.Share && *q.Min > *q.Max {
			return 0, &RuleError{"limits", q.Limit, "min is above max for " + q.Describe(in)}
		}
		if l.Stock && l.Initial > *q.Max {
			return 0, &RuleError{"limits", q.Limit, "initial is above max for " + q.Describe(in)}
		}
		if l.Penalty != nil {
			most := float64(q.Miss(0))
			// a run counts in one quota of a limit for each of its machines
			if k == 0 || quotas.List[k-1].Limit != q.Limit {
				most += reach[l.Of]
			}
			worst += most * float64(*l.Penalty) / float64(max(l.Unit, 1))
		}
	}
	return worst, nil
}

func (in *Instance) reachOf(quantity string) (reach float64) {
	if quantity == Span {
		first, last := in.Horizon()
		return float64(last-first) * float64(max(len(in.Machines), 1))
	}
	for i := range in.Tasks {
		task, largest := &in.Tasks[i], 0.0
		for k := -1; k < len(task.Windows); k++ {
			flow := math.Abs(float64(task.FlowIn(k, quantity))) * float64(task.DurationIn(k))
			own := flow + math.Abs(float64(inWindow(task.TermsIn(k).Uses, task.Uses, quantity))) + 1
			largest = max(largest, own*float64(1+len(task.TermsIn(k).With)))
		}
		reach += largest * float64(task.MostRuns())
	}
	return reach
}

func (v *verifier) checkLimits() {
	if len(v.Limits) == 0 {
		return
	}
	quotas, within := v.quotas(v.runs)
	if !within {
		v.report("the schedule's periods are %v", limit.ErrQuotas)
		return
	}
	past := quotas.Totals(slices.DeleteFunc(slices.Clone(v.runs), func(p Placement) bool { return !v.IsPast(p) }))
	for k, total := range quotas.Totals(v.runs) {
		q := quotas.List[k]
		if q.Max != nil && past[k] > max(*q.Max, 0) { // it can only be kept from growing
			q.Max = &past[k]
		}
		l, amount := &v.Limits[q.Limit], func(n int64) string { return v.Units.Amount(v.Limits[q.Limit].Of, n) }
		switch {
		case l.Stock && total > *q.Max:
			v.report("limit %d: the stock of %s of %s rises to %s, above its max of %s", q.Limit+1, l.Of,
				q.Describe(v.Instance), amount(total), amount(*q.Max))
		case l.Penalty == nil && q.Max != nil && total > *q.Max:
			v.report("limit %d: %s has a %s of %s, above its max of %s", q.Limit+1, q.Describe(v.Instance), l.Of,
				amount(total), amount(*q.Max))
		case l.Penalty == nil && q.Min != nil && total < *q.Min:
			v.report("limit %d: %s has a %s of %s, below its min of %s", q.Limit+1, q.Describe(v.Instance), l.Of,
				amount(total), amount(*q.Min))
		}
	}
}
