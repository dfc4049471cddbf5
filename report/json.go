package report

import (
	"encoding/json"
	"io"

	"prizecut/problem"
	"prizecut/solver"
)

// These types are docs/result.schema.json.
type (
	jsonResult struct {
		Instance       string          `json:"instance"`
		Plan           string          `json:"plan,omitempty"`
		Revision       int             `json:"revision,omitempty"`
		Status         solver.Status   `json:"status"`
		Objective      *json.Number    `json:"objective"`
		Bound          *json.Number    `json:"bound"`
		Gap            *float64        `json:"gap"`
		ProvedBy       string          `json:"proved_by,omitempty"`
		Engine         string          `json:"engine,omitempty"`
		Stopped        string          `json:"stopped,omitempty"`
		Conflict       []string        `json:"conflict,omitempty"`
		ConflictLimits []jsonQuota     `json:"conflict_limits,omitempty"`
		ConflictLinks  []jsonLink      `json:"conflict_links,omitempty"`
		Minimal        *bool           `json:"conflict_minimal,omitempty"`
		Schedule       []jsonPlacement `json:"schedule"`
		Breaks         []jsonBreak     `json:"breaks,omitempty"`
		Terms          *jsonTerms      `json:"terms,omitempty"`
		Limits         []jsonQuota     `json:"limits,omitempty"`
		Changes        *jsonChanges    `json:"changes,omitempty"`
		Closest        *jsonClosest    `json:"closest,omitempty"`
		LeftOut        []jsonOmission  `json:"left_out,omitempty"`
		Forced         *jsonForced     `json:"forced,omitempty"`
		Stats          jsonStats       `json:"stats"`
	}
	jsonPlacement struct {
		ID      string      `json:"id"`
		Start   any         `json:"start"`
		End     any         `json:"end"`
		Window  int         `json:"window"`
		Machine string      `json:"machine,omitempty"`
		Label   string      `json:"label,omitempty"`
		Prize   json.Number `json:"prize"`
		With    []string    `json:"with,omitempty"`
		Late    any         `json:"late,omitempty"`
		Part    int         `json:"part,omitempty"`
		Key     string      `json:"key,omitempty"`
	}
	jsonBreak struct {
		Machine string `json:"machine,omitempty"`
		Start   any    `json:"start"`
		End     any    `json:"end"`
	}
	jsonClosest struct {
		Schedule []jsonPlacement `json:"schedule"`
		Missing  []string        `json:"missing"`
	}
	jsonOmission struct {
		ID        string       `json:"id"`
		Cause     solver.Cause `json:"cause"`
		BlockedBy []string     `json:"blocked_by,omitempty"`
		Further   int          `json:"further,omitempty"`
		Resources []string     `json:"resources,omitempty"`
		StageOf   string       `json:"stage_of,omitempty"`
		Limits    []jsonQuota  `json:"limits,omitempty"`
		Links     []jsonLink   `json:"links,omitempty"`
		Needs     []string     `json:"needs,omitempty"`
		Moves     []string     `json:"moves,omitempty"`
		Cost      *json.Number `json:"cost,omitempty"`
		Proved    *bool        `json:"proved,omitempty"`
		Minimal   *bool        `json:"minimal,omitempty"`
	}
	jsonForced struct {
		ID        string          `json:"id"`
		Status    solver.Status   `json:"status"`
		Objective *json.Number    `json:"objective"`
		Cost      *json.Number    `json:"cost"`
		Loss      []json.Number   `json:"loss,omitempty"`
		Schedule  []jsonPlacement `json:"schedule,omitempty"`
		Breaks    []jsonBreak     `json:"breaks,omitempty"`
		Conflict  []string        `json:"conflict,omitempty"`
		Limits    []jsonQuota     `json:"conflict_limits,omitempty"`
		Links     []jsonLink      `json:"conflict_links,omitempty"`
	}
	jsonStats struct {
		Seconds           float64 `json:"seconds"`
		Iterations        int     `json:"iterations"`
		Subproblems       int     `json:"subproblems"`
		Inferences        int     `json:"inferences"`
		Cuts              int     `json:"cuts"`
		Model             string  `json:"model"`
		MasterSeconds     float64 `json:"master_seconds"`
		SubproblemSeconds float64 `json:"subproblem_seconds"`
		InferenceSeconds  float64 `json:"inference_seconds"`
	}
)

// JSON writes the report as one line.
func JSON(w io.Writer, r Report) error {
	result, s := r.Result, r.Result.Stats
	out := jsonResult{
		Instance: r.Instance.Name, Plan: r.planID(), Revision: r.revision(), Status: result.Status,
		ProvedBy: result.ProvedBy, Engine: result.Engine, Stopped: result.Stopped,
		Objective: r.prizeIf(result.HasSchedule(),
			result.Objective), Bound: r.prizeIf(result.Status != solver.Infeasible, result.Bound),
		Conflict: r.ids(result.Conflict), Schedule: r.placements(result.Schedule), Breaks: r.jsonBreaks(result.Breaks),
		Stats: jsonStats{s.Elapsed.Seconds(), s.Iterations, s.Subproblems, s.Inferences, s.Cuts, s.Model,
			s.Master.Seconds(), s.Subproblem.Seconds(), s.Inference.Seconds()},
	}
	if result.HasSchedule() {
		out.Gap, out.Limits, out.Changes = new(result.Gap()), r.jsonTotals(), r.changes()
		out.Terms = r.jsonTerms()
	}
	out.ConflictLimits, out.ConflictLinks = r.jsonRules(result.ConflictRules)
	if len(result.Conflict)+len(out.ConflictLimits) > 0 {
		out.Minimal = new(result.Stopped == "")
	}
	if c := result.Closest; c != nil {
		out.Closest = &jsonClosest{r.placements(c.Schedule), r.ids(c.Missing)}
	}
	for _, o := range r.Omissions {
		out.LeftOut = append(out.LeftOut, r.omission(o))
	}
	if r.Forced != nil {
		out.Forced = r.jsonForced()
	}
	return json.NewEncoder(w).Encode(out)
}

func (r Report) jsonForced() *jsonForced {
	forced := r.Forced.Result
	least, most, known := r.loss()
	out := &jsonForced{
		ID: r.Instance.Tasks[r.Forced.Task].ID, Status: forced.Status, Conflict: r.ids(forced.Conflict),
		Objective: r.prizeIf(forced.HasSchedule(), forced.Objective), Cost: r.prizeIf(known && least == most, most),
		Schedule: r.placements(forced.Schedule), Breaks: r.jsonBreaks(forced.Breaks),
	}
	out.Limits, out.Links = r.jsonRules(forced.ConflictRules)
	if known {
		out.Loss = []json.Number{r.prize(least), r.prize(most)}
	}
	return out
}

func (r Report) jsonBreaks(pauses []problem.Pause) (breaks []jsonBreak) {
	for _, p := range pauses {
		breaks = append(breaks, jsonBreak{r.machine(p.Machine), r.time(p.Start), r.time(p.End)})
	}
	return breaks
}

func (r Report) omission(o solver.Omission) jsonOmission {
	out := jsonOmission{ID: r.Instance.Tasks[o.Task].ID, Cause: o.Cause, Needs: r.ids(o.Needs)}
	out.Limits, out.Links = r.jsonRules(o.Rules)
	switch o.Cause {
	case solver.Blocked:
		out.BlockedBy, out.Further, out.Resources = r.ids(o.Blockers), o.Further, o.Resources
		out.Proved, out.Minimal = &o.Proved, &o.Minimal
	case solver.Stage:
		out.StageOf = r.Instance.Tasks[o.StageOf].ID
	case solver.Costly:
		out.Moves, out.Proved, out.Cost = r.ids(o.Blockers), &o.Proved, new(r.prize(o.Cost))
	}
	return out
}

func (r Report) placements(schedule problem.Schedule) []jsonPlacement {
	out, parts, earnings := make([]jsonPlacement, len(schedule)), r.parts(schedule), r.Instance.Earnings(schedule)
	for k, p := range schedule {
		task := &r.Instance.Tasks[p.Task]
		out[k] = jsonPlacement{task.ID, r.time(p.Start), r.time(r.Instance.End(p)), p.Window, r.machine(p.Machine),
			task.Label,
			r.prize(earnings[k].Prize), task.TermsIn(p.Window).With, nil, parts[k], ""}
		if task.Numbered {
			out[k].Key = r.Instance.Fingerprint(p.Task)
		}
		if earnings[k].Late > 0 {
			out[k].Late = r.amount(problem.Time, &earnings[k].Late)
		}
	}
	return out
}

func (r Report) prizeIf(known bool, prize int64) *json.Number {
	if !known {
		return nil
	}
	return new(r.prize(prize))
}

func (r Report) prize(prize int64) json.Number { return json.Number(r.Instance.Units.Prize(prize)) }

func (r Report) time(t int64) any {
	if r.Instance.Units.Kind == problem.Number {
		return json.Number(r.Instance.Units.Time(t))
	}
	return r.Instance.Units.Time(t)
}
