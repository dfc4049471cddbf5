package problem

import (
	"math"

	"prizecut/internal/util/limit"
	"prizecut/internal/util/whole"
)

// Rates, penalties and costs may be fractions of a unit of prize. They are summed exactly, and the
// objective is then rounded down.

// Parts returns into how many a unit of prize must be divided for every rate, penalty and cost to be whole.
func (in *Instance) Parts() int64 {
	parts := int64(1)
	divide := func(unit, prize int64) {
		if unit > 1 {
			own := unit / whole.GCD(unit, prize)
			parts = min(parts/whole.GCD(parts, own), limit.Capacity) * min(own, limit.Capacity)
		}
	}
	for _, l := range in.Limits {
		if l.Penalty != nil {
			divide(l.Unit, *l.Penalty)
		}
	}
	divide(in.RateUnit, in.SetupCost)
	divide(in.RateUnit, in.MakespanCost)
	for i := 0; i < len(in.Tasks) && in.RateUnit > 1; i++ {
		divide(in.RateUnit, whole.GCD(in.Tasks[i].Rate, in.Tasks[i].Penalty))
	}
	return parts
}

// A Ledger holds what a schedule earns and what it pays. Each sum is rounded against it, and what the roundings
// together take too much stays with Prizes.
type Ledger struct {
	Prizes, Rates int64
	Penalties     int64 // of soft limits and of lateness
	Costs         int64 // of the time of setups
	Changes       int64 // the setups' own costs
	Machines      int64 // the costs of those that have runs
	Makespan      int64
	Stay          int64 // what runs earn for keeping their places in an earlier plan
}

// ExactObjective returns what a schedule earns, in the instance's Parts.
func (in *Instance) ExactObjective(schedule Schedule) int64 { return in.exactLedger(schedule).total() }

func (in *Instance) exactLedger(schedule Schedule) (exact Ledger) {
	parts := in.Parts()
	for k, run := range in.Earnings(schedule) {
		task, p := &in.Tasks[schedule[k].Task], schedule[k]
		exact.Prizes += run.own * parts
		exact.Rates += whole.Share(task.Rate, in.RateUnit, parts) * (in.End(p) - p.Start)
		exact.Penalties += whole.Share(task.Penalty, in.RateUnit, parts) * run.Late
	}
	quotas := in.Quotas(schedule)
	for k, sum := range quotas.Totals(schedule) {
		if l := &in.Limits[quotas.List[k].Limit]; l.Penalty != nil {
			exact.Penalties += whole.Share(*l.Penalty, l.Unit, parts) * quotas.List[k].Miss(sum)
		}
	}
	if in.SetupCost > 0 {
		exact.Costs = whole.Share(in.SetupCost, in.RateUnit, parts) * in.SetupTime(schedule)
	}
	l := in.wholeTerms(schedule)
	exact.Changes, exact.Machines, exact.Stay = l.Changes*parts, l.Machines*parts, l.Stay*parts
	origin, perUnit := in.MakespanOrigin(), whole.Share(in.MakespanCost, in.RateUnit, parts)
	for _, p := range schedule {
		exact.Makespan = max(exact.Makespan, (in.End(p)-origin)*perUnit)
	}
	return exact
}

// Ledger returns that of a schedule.
func (in *Instance) Ledger(schedule Schedule) Ledger {
	exact, parts := in.exactLedger(schedule), in.Parts()
	up := func(amount int64) int64 { return whole.CeilDiv(amount, parts) }
	l := Ledger{Rates: whole.FloorDiv(exact.Rates, parts), Penalties: up(exact.Penalties), Costs: up(exact.Costs),
		Changes: up(exact.Changes), Machines: up(exact.Machines), Makespan: up(exact.Makespan), Stay: up(exact.Stay)}
	l.Prizes = whole.FloorDiv(exact.total(), parts) - l.total()
	return l
}

// wholeTerms returns those that are never a fraction.
func (in *Instance) wholeTerms(schedule Schedule) (l Ledger) {
	if in.SetupCosts != nil || len(in.MachineTerms) > 0 || in.FamilyCosts != nil {
		l.Changes = in.sumChanges(schedule, in.SetupCosts, func(m MachineTerms) Changeovers { return m.SetupCosts })
		for machine, line := range in.Lines(schedule) {
			if len(line) > 0 {
				l.Machines += in.TermsOn(machine).Cost
			}
		}
	}
	for _, p := range schedule {
		if in.Stays(p) {
			l.Stay += in.Replan.Stay
		}
	}
	return l
}

// MakespanOrigin returns the time from which the makespan counts: 0 or, among dates, the first release.
func (in *Instance) MakespanOrigin() int64 {
	if in.Units.Kind != Date || in.MakespanCost == 0 {
		return 0
	}
	first, _ := in.windowSpan()
	return first
}

func (l Ledger) total() int64 {
	return l.Prizes + l.Rates + l.Stay - l.Penalties - l.Costs - l.Changes - l.Machines - l.Makespan
}

// Objective returns what a schedule earns: its prizes and rates, less its penalties and costs.
func (in *Instance) Objective(schedule Schedule) int64 { return in.Ledger(schedule).total() }

// Prize returns the sum of the prizes of a schedule's runs. Objective takes the penalties and costs off.
func (in *Instance) Prize(schedule Schedule) (total int64) {
	for _, run := range in.Earnings(schedule) {
		total += run.Prize
	}
	return total
}

// An Earning is that of one run.
type Earning struct {
	Prize int64 // with its rate, rounded down
	Late  int64 // the time for which it pays its task's penalty
	own   int64 // without its rate
}

// Earnings returns that of each run. Of a task's pieces, the first has the prize and the last is late.
func (in *Instance) Earnings(schedule Schedule) []Earning {
	earnings := make([]Earning, len(schedule))
	var last map[int]int // of the pieces of each task so far
	for k, p := range schedule {
		task, e := &in.Tasks[p.Task], &earnings[k]
		e.own = task.PrizeIn(p.Window)
		if task.CurveIn(p.Window) != nil {
			e.own = task.CurveIn(p.Window).At(p.Start)
		}
		if task.Split > 0 {
			if before, ran := last[p.Task]; ran {
				e.own, earnings[before].Late = 0, 0
			} else if last == nil {
				last = map[int]int{}
			}
			last[p.Task] = k
		}
		e.Prize = e.own
		if task.Rate != 0 {
			common := whole.GCD(max(in.RateUnit, 1), task.Rate)
			e.Prize += whole.FloorDiv(task.Rate/common*(in.End(p)-p.Start), max(in.RateUnit, 1)/common)
		}
		if task.Penalty > 0 && in.End(p) > task.Due {
			e.Late = in.End(p) - task.Due
		}
	}
	return earnings
}

// MostIn returns no less than a run of the task at an index earns in one of its windows.
func (in *Instance) MostIn(index, window int) int64 {
	task := &in.Tasks[index]
	most, w := task.PrizeIn(window), task.Windows[window]
	if curve := task.CurveIn(window); curve != nil {
		_, most = curve.Between(w.Release, w.Deadline)
	}
	if task.Split > 0 {
		most = max(most, 0)
	}
	length, common := task.DurationIn(window), whole.GCD(max(in.RateUnit, 1), task.Rate)
	if task.Rate < 0 {
		length = task.ShortestIn(window)
	}
	return most - whole.FloorDiv(-task.Rate/common*length, max(in.RateUnit, 1)/common)
}

func (t *Task) valueFaults(units Units) (causes []string) {
	for curve := range t.allCurves {
		if cause := curve.fault(units); cause != "" {
			causes = append(causes, cause)
		}
	}
	if t.Penalty < 0 {
		causes = append(causes, "the penalty is negative")
	} else if t.Penalty > 0 && t.Due < -limit.Time {
		causes = append(causes, "due is past the limit of 4*10^18 time units from zero")
	}
	return causes
}

// stake returns how much the runs of a task could earn or pay in all, in a horizon that ends at some time. It reports
// whether its curves are small enough to be computed exactly.
func (in *Instance) stake(t *Task, first, last int64) (stake float64, exact bool) {
	perUnit := func(prize, time int64) float64 {
		return math.Abs(float64(prize)) * float64(time) / float64(max(in.RateUnit, 1))
	}
	stake, exact = math.Abs(float64(t.Prize)), true
	for k, w := range t.Windows {
		own := math.Abs(float64(t.PrizeIn(k)))
		if curve := t.CurveIn(k); curve != nil {
			var length float64
			own, length = curve.size()
			exact = exact && (own+1)*(length+float64(last-first)) <= limit.Time/16
		}
		if in.Replan != nil {
			own += float64(in.Replan.Stay)
		}
		if end := min(w.Deadline, last); t.Penalty > 0 && end > t.Due {
			own += perUnit(t.Penalty, end-t.Due)
		}
		stake = max(stake, own+perUnit(t.Rate, max(t.DurationIn(k), 1)))
	}
	return stake * float64(t.MostRuns()), exact
}
