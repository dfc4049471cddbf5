package format

import (
	"cmp"
	"math"

	"prizecut/internal/util/limit"
	"prizecut/internal/util/text"
	"prizecut/problem"
)

// The ends of windows that a file leaves out, or gives in another way.

// fillReleases turns an empty release into the start of the day or, among dates, the first release of all.
func (d *draft) fillReleases(windows []*draftWindow) {
	first := huge
	for _, w := range windows {
		if w.release != noRelease && w.release.less(first) {
			first = w.release
		}
	}
	switch {
	case d.units.Kind == problem.Number:
		first = number{}
	case d.units.Kind == problem.Clock:
		first = number{whole: max(d.dayStart(), 0)}
	case first == huge && !d.failed():
		d.stop(0, "with dates, at least one task needs a release: give -column release=HEADING if a column holds them")
	case first == huge:
		first = number{}
	}
	for _, w := range windows {
		if w.release == noRelease {
			w.release, w.unreleased = first, true
			if d.failed() {
				w.deadline = huge // one fault should not look like two
			}
		}
	}
}

// reachBack opens the windows without a release earlier, where another task's release would leave one too short.
// That is so for a pass that is under way when a prediction begins.
func (d *draft) reachBack(in *problem.Instance) {
	if d.units.Kind != problem.Date {
		return
	}
	var unreleased []*problem.Window
	first := int64(math.MaxInt64)
	for i, from := range d.tasks {
		task := &in.Tasks[i]
		for k, own := range from.windows {
			w, id := &task.Windows[k], text.Short(task.ID)
			switch {
			case !own.unreleased:
			case task.WholeWindow && own.duration == nil && w.Deadline < w.Release:
				d.stop(cmp.Or(own.line, from.line), "the release is missing, and without a duration the window cannot be taken whole (task %q)", id)
			case task.WholeWindow && own.duration == nil:
				d.warn(cmp.Or(own.line, from.line), "a window without a release is taken whole from the first release of all, %s (task %q)", in.Units.Time(w.Release), id)
			default:
				unreleased, first = append(unreleased, w), min(first, w.Release)
				if start := w.Deadline - min(max(task.DurationIn(k), 0), limit.Span); start < first {
					first = start
					d.warn(cmp.Or(own.line, from.line), "the release is missing, so the plan begins early enough for this task to fit (task %q)", id)
				}
			}
		}
	}
	for _, w := range unreleased {
		w.Release = first
	}
}

// applyLatestStarts closes each window that has a latest start when a run from then would end.
func (d *draft) applyLatestStarts(in *problem.Instance) {
	for i, from := range d.tasks {
		task := &in.Tasks[i]
		for k, own := range from.windows {
			if own.latestStart == nil {
				continue
			}
			w, line, id := &task.Windows[k], cmp.Or(own.line, from.line), text.Short(task.ID)
			switch latest := own.latestStart.scaled(d.units.TimeDecimals); {
			case latest > limit.Time:
			case latest < w.Release && (!own.unreleased || d.units.Kind != problem.Date):
				d.fault(line, "latest start %s is before release %s (task %q)", in.Units.Time(latest), in.Units.Time(w.Release), id)
			case task.WholeWindow && own.duration == nil && w.Deadline == problem.NoDeadline:
				d.stop(line, "a latest start needs a duration (task %q)", id)
			case task.Flexible():
				if task.Modes == nil {
					task.Modes = make([]problem.Mode, len(task.Windows))
				}
				task.Modes[k].Terms = task.TermsIn(k)
				if task.Modes[k].Terms.LatestStart = &latest; !task.WholeWindow || own.duration != nil {
					w.Deadline = min(w.Deadline, latest+min(max(task.DurationIn(k), 0), limit.Span))
				}
			default:
				w.Deadline = min(w.Deadline, latest+min(max(task.DurationIn(k), 0), limit.Span))
			}
		}
	}
}
