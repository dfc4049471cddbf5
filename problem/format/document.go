package format

import (
	"github.com/go-json-experiment/json/jsontext"

	"prizecut/problem"
)

// A document is an instance as JSON states it, and docs/instance.schema.json describes it. Every reader fills one in,
// and the writer encodes one.
type document struct {
	Name word `json:"name"`
	rules
	Tasks []task `json:"tasks"`
}

// rules are the keys of an instance beside its tasks. A file of rules gives them to a table.
type rules struct {
	object
	Schema       jsontext.Value    `json:"$schema,omitzero"`
	Machines     machines          `json:"machines,omitzero"`
	Timezone     *value            `json:"timezone,omitzero"`
	Capacities   map[string]*curve `json:"capacities,omitzero"`
	Limits       []limitRule       `json:"limits,omitzero"`
	Links        []link            `json:"links,omitzero"`
	SetupRule    *value            `json:"setup_rule,omitzero"`
	SetupCost    *value            `json:"setup_cost,omitzero"`
	MakespanCost *value            `json:"makespan_cost,omitzero"`
	changes
}

// changes are what an instance and a machine may both say of going from one run to the next.
type changes struct {
	Slew       *slew   `json:"slew,omitzero"`
	SetupCosts *setups `json:"setup_costs,omitzero"`
	Setups     *setups `json:"setups,omitzero"`
}

type slew struct {
	object
	Axes word   `json:"axes,omitzero"`
	Time points `json:"time"`
}

// An object knows its line, and may hold anything under meta.
type object struct {
	origin `json:"-"`
	Meta   jsontext.Value `json:"meta,omitzero"`
}

type task struct {
	ID    word `json:"id"`
	Label word `json:"label,omitzero"`
	terms
	Required    bool      `json:"required,omitzero"`
	Windows     []window  `json:"windows"`
	Resource    *resource `json:"resource,omitzero"`
	Warmup      *value    `json:"warmup,omitzero"`
	Cooldown    *value    `json:"cooldown,omitzero"`
	Group       word      `json:"group,omitzero"`
	Together    word      `json:"together,omitzero"`
	SameMachine word      `json:"same_machine,omitzero"`
	Needs       words     `json:"needs,omitzero"`
	Visits      *visits   `json:"visits,omitzero"`
	MinDuration *value    `json:"min_duration,omitzero"`
	Split       *value    `json:"split,omitzero"`
	Rate        *value    `json:"rate,omitzero"`
	Due         *value    `json:"due,omitzero"`
	Penalty     *value    `json:"penalty,omitzero"`
	Rank        *value    `json:"rank,omitzero"`

	numbered bool // the file gave it no id
	place    *problem.Place
}

// terms are what a task and a window may both have.
type terms struct {
	object
	Machine     choice            `json:"machine,omitzero"`
	Release     *value            `json:"release,omitzero"`
	Deadline    *value            `json:"deadline,omitzero"`
	LatestStart *value            `json:"latest_start,omitzero"`
	Duration    *value            `json:"duration,omitzero"`
	Prize       *curve            `json:"prize,omitzero"`
	With        words             `json:"with,omitzero"`
	Family      word              `json:"family,omitzero"`
	Resources   []resource        `json:"resources,omitzero"`
	Uses        map[string]*value `json:"uses,omitzero"`
	Flows       map[string]*value `json:"flows,omitzero"`
	Pointing    points            `json:"pointing,omitzero"`
}

// A window is [release, deadline], or an object.
type window struct{ terms }

// A stretch is [release, deadline]. A break is an object.
type stretch struct {
	object
	Release  *value `json:"release"`
	Deadline *value `json:"deadline"`
	Duration *value `json:"duration,omitzero"`
}

// A curve is a number, or points of a time and a number.
type curve struct {
	level *value
	points
}

// points are a list of lists of values.
type points [][]*value

// A resource is an object, or just its name.
type resource struct {
	object
	Name   word   `json:"name"`
	Before *value `json:"before,omitzero"`
	After  *value `json:"after,omitzero"`
	Amount *value `json:"amount,omitzero"`
}

// visits are an object, or just their count.
type visits struct {
	object
	Count  *value `json:"count"`
	Least  *value `json:"least,omitzero"`
	MinGap *value `json:"min_gap,omitzero"`
	MaxGap *value `json:"max_gap,omitzero"`
}

// machines are a list, or a count.
type machines []machine

// A machine is an object, or just its id.
type machine struct {
	object
	ID       word      `json:"id"`
	Closed   []stretch `json:"closed,omitzero"`
	Open     []stretch `json:"open,omitzero"`
	From     *terminus `json:"from,omitzero"`
	Release  *value    `json:"release,omitzero"`
	To       *terminus `json:"to,omitzero"`
	Deadline *value    `json:"deadline,omitzero"`
	Cost     *value    `json:"cost,omitzero"`
	changes
}

// A terminus is a family, or a place by its coordinates.
type terminus struct {
	family word
	place  map[string]*value
}

type limitRule struct {
	object
	Of      word   `json:"of"`
	Group   word   `json:"group,omitzero"`
	Machine word   `json:"machine,omitzero"`
	Per     words  `json:"per,omitzero"`
	Every   *value `json:"every,omitzero"`
	From    *value `json:"from,omitzero"`
	Min     *value `json:"min,omitzero"`
	Max     *value `json:"max,omitzero"`
	Penalty *value `json:"penalty,omitzero"`
	Stock   bool   `json:"stock,omitzero"`
	Initial *value `json:"initial,omitzero"`
	Drains  points `json:"drains,omitzero"`
}

type link struct {
	object
	From word   `json:"from"`
	To   word   `json:"to"`
	Min  *value `json:"min,omitzero"`
	Max  *value `json:"max,omitzero"`
}

// setups are a matrix by task, or an object by family. There may be millions, so they are no values: one sample of
// each way in which they are written stands for all.
type setups struct {
	origin
	matrix   [][]setup
	families map[string]map[string]setup
	samples  [2]*value // a bare one, and one that names its unit
	scaled   any       // the instance's own, for the writer
	costs    bool
}

// A setup is a bare number, or else counts seconds.
type setup struct {
	whole int64
	micro int32
	timed bool
}

// A word is text, or a number as it is written.
type word string

// words are a list, or one alone.
type words []string

// A choice is words of which one alone is also written alone.
type choice []string
