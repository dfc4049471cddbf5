package model

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"unsafe"

	"prizecut/internal/util/whole"
	"prizecut/problem"
)

// ErrTooLarge says that a model does not fit in the memory allowed.
var ErrTooLarge = errors.New("the model does not fit in the memory limit")

// Options steer the compiler.
type Options struct {
	MaxBytes int64 // about; zero is any
	// ForCuts asks for a model whose rows and links mean the same for each subset of a plan, as
	// Benders needs. It is larger.
	ForCuts bool
}

// A compiler builds the model of one instance.
type compiler struct {
	*Model
	Options
	ctx      context.Context
	in       *problem.Instance
	maxSlots int
	last     int64            // the end of the horizon, in the instance's time
	past     problem.Schedule // the runs that are facts

	families     map[string]int
	machines     []machine // what is known of each of the instance's
	resources    map[string]int
	heldUntil    map[string]int64 // by the past, for each unary resource
	limits       limits
	teams        map[string]int
	machineIndex map[string]int // by id
	teamMachines map[string]int // on which the past of each team ends
	tasks        []taskJobs
}

// taskJobs are those of one task, in order of time.
type taskJobs struct{ first, end int }

// Compile builds the model of a valid instance.
func Compile(ctx context.Context, in *problem.Instance, options Options) (*Model, error) {
	const perSlot = 3 * int64(unsafe.Sizeof(Slot{})) // the engines narrow copies of the slots
	c := &compiler{Model: &Model{parts: in.Parts()}, Options: options, ctx: ctx, in: in,
		maxSlots:  int(cmp.Or(options.MaxBytes, Never) / perSlot),
		resources: map[string]int{}, heldUntil: map[string]int64{}, teams: map[string]int{},
		machineIndex: map[string]int{}, teamMachines: map[string]int{}}
	c.origin, c.last = in.Horizon()
	var lead int64
	for i := range in.Tasks {
		lead = max(lead, in.Tasks[i].Warmup)
		c.past = append(c.past, in.PastRuns(i)...)
	}
	slices.SortStableFunc(c.past, in.ByTimes)
	for _, p := range c.past {
		c.origin = min(c.origin, p.Start)
		if team := in.Tasks[p.Task].SameMachine; team != "" {
			c.teamMachines[team] = p.Machine
		}
	}
	for k, id := range in.Machines {
		c.machineIndex[id] = k
	}
	for _, terms := range in.MachineTerms {
		for _, b := range terms.Breaks {
			c.origin = min(c.origin, b.Release)
		}
	}
	c.origin -= lead
	c.addLanes()
	c.addResources()
	c.addLimits()
	for i := range in.Tasks {
		if err := c.addTask(i); err != nil {
			return nil, err
		}
	}
	c.addBreaks()
	c.addTies()
	c.settleBase()
	c.presolve()
	return c.Model, ctx.Err()
}

// perUnit turns a rate of the instance into a value for each unit of time.
func (c *compiler) perUnit(rate int64) int64 { return whole.Share(rate, c.in.RateUnit, c.parts) }

func (c *compiler) addJob(job Job, slots []Slot) int {
	index := len(c.Jobs)
	job.First, job.End = len(c.Slots), len(c.Slots)+len(slots)
	c.Slots = append(c.Slots, slots...)
	for i := job.First; i < job.End; i++ {
		c.Slots[i].Job = index
	}
	c.Jobs = append(c.Jobs, job)
	return index
}

func newJob(task int) Job { return Job{Task: task, Machine: None, Team: None, Next: None} }

// noSeat is that of a slot which takes no machine.
var noSeat = Seat{Lane: None, Family: None, SetupFrom: -Never, Entry: -Never, Exit: Never, FirstAim: -Never}

// addMark adds a job without length or machine, which follows some others and pays a fine for being late.
func (c *compiler) addMark(after []int, due, fine int64) int {
	mark := Slot{Seat: noSeat, Due: due - c.origin, Fine: fine}
	for _, j := range after {
		for _, s := range c.SlotsOf(j) {
			mark.Deadline = max(mark.Deadline, s.Deadline)
		}
	}
	mark.Latest = mark.Deadline
	if mark.Due < 0 { // it must not pay for the time before 0 unless something runs
		mark.Release = mark.Due
	}
	index := c.addJob(newJob(None), []Slot{mark})
	for _, j := range after {
		c.addLink(Link{From: j, To: index, Max: Never, Unless: None}, 0, nil)
	}
	return index
}

// addTask adds the jobs of the task at an index: first those of its past, and then those to come.
func (c *compiler) addTask(index int) error {
	task, past := &c.in.Tasks[index], c.in.PastRuns(index)
	jobs := taskJobs{first: len(c.Jobs)}
	for _, p := range past {
		job := newJob(index)
		job.Required, job.Past = true, true
		start, length := p.Start-task.Warmup-c.origin, c.in.End(p)-p.Start+task.Warmup+task.Cooldown
		c.addJob(job, []Slot{{Window: p.Window, Seat: noSeat, Release: start, Latest: start, Deadline: start + length,
			Duration: length, Warmup: task.Warmup, Cooldown: task.Cooldown}})
	}
	count, kept := task.MostRuns(), c.in.IsKept(index)
	if kept {
		count = len(c.in.EarlierRuns(index))
	}
	var slots []Slot
	for k := len(past); k < count && !c.in.IsUnfinished(index); k++ {
		if k <= max(len(past), 1) || kept {
			slots = c.slotsOf(index, k, slots[:0])
		}
		if len(c.Slots)+len(slots) > c.maxSlots {
			return ErrTooLarge
		}
		job := newJob(index)
		job.Required, job.Team = kept || k == 0 && task.Required, c.teamOf(task)
		c.addJob(job, slots)
	}
	jobs.end = len(c.Jobs)
	c.tasks = append(c.tasks, jobs)
	return c.ctx.Err()
}

func (c *compiler) teamOf(task *problem.Task) int {
	if task.SameMachine == "" {
		return None
	}
	if _, known := c.teams[task.SameMachine]; !known {
		c.teams[task.SameMachine] = len(c.teams)
	}
	return c.teams[task.SameMachine]
}

// addBreaks adds a required job for each break of each machine that can be used. One without runs
// drops them at the end.
func (c *compiler) addBreaks() {
	for index, lane := range c.Lanes {
		own := &c.machines[c.Machines[lane.First].Source]
		for _, b := range own.Breaks {
			whole := Slot{Release: b.Release - c.origin, Latest: Never, Deadline: b.Deadline - c.origin,
				Duration: b.Duration}
			slots := c.seat(nil, whole, []*machine{own}, &problem.Task{}, problem.Placement{Task: None, Window: None})
			for k := 0; k < lane.Count && !own.unusable; k++ {
				job := newJob(None)
				job.Required, job.Break, job.Machine = true, true, k
				c.addJob(job, slots)
			}
		}
		c.classify(index)
	}
}

// settleBase makes the value of the past alone what the instance says that it is.
func (c *compiler) settleBase() {
	if len(c.past) == 0 {
		return
	}
	idle, _ := c.Idle()
	c.Base = c.in.ExactObjective(c.past) - idle
	ends := map[int]int64{} // of the marks
	for _, l := range c.Links {
		if c.Jobs[l.From].Past && c.Jobs[l.To].Task == None {
			end, seen := ends[l.To]
			if own := c.SlotsOf(l.From)[0].Deadline + l.Min; !seen || own > end {
				ends[l.To] = own
			}
		}
	}
	for mark, end := range ends {
		c.Base -= c.SlotsOf(mark)[0].Value(end, 0)
	}
}
