package core

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
)

// Check reports the first rule that a schedule breaks, other than those that Complete asks about. It shares no code with the
// builder or any engine.
func (in *Instance) Check(schedule Schedule) error {
	switch {
	case len(schedule) == 0:
		return nil
	case in.rules&Varying != 0:
		return in.checkFlex(schedule)
	case in.Ties != nil:
		return in.checkTies(schedule)
	}
	// Placements count from 1 here. These hold the last of each machine and resource, the count of each task, and
	// each placement's predecessor on its machine.
	room := make([]int32, len(in.Machines)+in.Resources+len(in.Tasks)+len(schedule))
	onMachine, room := room[:len(in.Machines)], room[len(in.Machines):]
	onResource, room := room[:in.Resources], room[in.Resources:]
	ofTask, previous := room[:len(in.Tasks)], room[len(in.Tasks):]
	for k, p := range schedule {
		task := &in.Tasks[p.Task]
		if ofTask[p.Task]++; ofTask[p.Task] > 1 {
			return fmt.Errorf("task %d runs twice", task.Source+1)
		}
		if in.SlotOf(p) < 0 {
			return fmt.Errorf("task %d is in none of its slots", task.Source+1)
		}
		for at := onMachine[p.Machine]; at > 0; at = previous[at-1] {
			q := &schedule[at-1]
			if q.End()+in.longestSetup <= p.Start {
				break
			} else if q.End()+in.Setup(q.Task, p.Task) > p.Start {
				return fmt.Errorf("task %d starts too soon after task %d", task.Source+1, in.Tasks[q.Task].Source+1)
			}
		}
		previous[k], onMachine[p.Machine] = onMachine[p.Machine], int32(k+1)
		if task.Resource == NoResource {
			continue
		}
		if at := onResource[task.Resource]; at > 0 && schedule[at-1].End()+in.Tasks[schedule[at-1].Task].After+task.Before > p.Start {
			return fmt.Errorf("task %d takes its resource from task %d", task.Source+1, in.Tasks[schedule[at-1].Task].Source+1)
		}
		onResource[task.Resource] = int32(k + 1)
	}
	return nil
}

// SlotOf returns a slot that holds a placement and earns as much, or -1.
func (in *Instance) SlotOf(p Placement) int {
	lane := in.Machines[p.Machine].Lane
	for i := in.Tasks[p.Task].First; i < in.Tasks[p.Task].End; i++ {
		if s := &in.Slots[i]; s.Lane == lane && s.Release <= p.Start && p.End() <= s.Deadline && s.Duration <= p.Duration && s.Prize >= p.Prize {
			return i
		}
	}
	return -1
}

func (in *Instance) checkTies(schedule Schedule) error {
	runs, earlier := make([]*Placement, len(in.Tasks)), make([][]*Placement, len(in.Machines))
	for k := range schedule {
		p := &schedule[k]
		slot, id := &in.Slots[p.Slot], in.Tasks[p.Task].Source+1
		if runs[p.Task] != nil || slot.Task != p.Task || slot.Lane != in.Machines[p.Machine].Lane || p.Start < slot.Release || p.Start > slot.Latest() || p.Duration != slot.Duration {
			return fmt.Errorf("task %d runs twice, or not in its slot", id)
		}
		if err := in.checkSeats(p, earlier); err != nil {
			return err
		}
		for _, q := range slices.Backward(earlier[p.Machine]) {
			if free := p.Start - q.End() - max(in.Ties.Paused[p.Slot]-in.Ties.Paused[q.Slot], 0); free >= in.longestSetup {
				break
			} else if free < in.Setup(q.Task, p.Task) {
				return fmt.Errorf("task %d starts too soon after task %d", id, in.Tasks[q.Task].Source+1)
			}
		}
		runs[p.Task], earlier[p.Machine] = p, append(earlier[p.Machine], p)
		for k := 1; in.Ties.Flex != nil && k < len(in.Ties.Flex.Shapes[p.Slot].Seats); k++ {
			machine := in.Lanes[in.Ties.Holds[p.Slot][k].Resource].First
			earlier[machine] = append(earlier[machine], p)
		}
		for _, l := range in.Ties.Links[p.Task] {
			if from, to := runs[l.From], runs[l.To]; from != nil && to != nil && (to.Start-from.End() < l.Min || to.Start-from.End() > l.Max) {
				return fmt.Errorf("task %d breaks a link", id)
			}
		}
	}
	return in.checkHolds(schedule)
}

// checkSeats holds a placement against the earlier ones on each of its machines, under setups by family.
func (in *Instance) checkSeats(p *Placement, earlier [][]*Placement) error {
	f := in.Ties.Flex
	for k := 0; f != nil && k < len(f.Shapes[p.Slot].Seats); k++ {
		seat := f.Shapes[p.Slot].Seats[k]
		for _, q := range slices.Backward(earlier[in.Lanes[seat.Lane].First]) {
			if free := p.Start - q.End() - max(seat.Paused-f.SeatOn(seat.Lane, q.Slot).Paused, 0); free >= f.LongestChangeover(seat.Lane) {
				break
			} else if free < in.SetupOn(seat.Lane, q.Slot, p.Slot) {
				return fmt.Errorf("task %d starts too soon after task %d", in.Tasks[p.Task].Source+1, in.Tasks[q.Task].Source+1)
			}
		}
	}
	return nil
}

func (in *Instance) checkHolds(schedule Schedule) error {
	free := slices.Repeat([]int64{-NoMax}, len(in.Ties.Capacities))
	var changes []Hold
	for _, p := range schedule {
		for _, h := range in.Ties.Holds[p.Slot][1:] {
			if in.Ties.Capacities[h.Resource] > 1 {
				changes = append(changes, Hold{Resource: h.Resource, From: p.Start + h.From, Amount: h.Amount}, Hold{Resource: h.Resource, From: p.Start + h.To, Amount: -h.Amount})
			} else if p.Start+h.From < free[h.Resource] {
				return fmt.Errorf("task %d takes a resource that is held", in.Tasks[p.Task].Source+1)
			}
			free[h.Resource] = p.Start + h.To
		}
	}
	slices.SortFunc(changes, func(a, b Hold) int {
		return cmp.Or(a.Resource-b.Resource, cmp.Compare(a.From, b.From), cmp.Compare(a.Amount, b.Amount))
	})
	var held int64
	for _, c := range changes {
		if held += c.Amount; held > in.Ties.Capacities[c.Resource] {
			return errors.New("a resource is held above its capacity")
		}
	}
	return nil
}
