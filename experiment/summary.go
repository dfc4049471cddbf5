package experiment

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"

	"prizecut/internal/util/atomicfile"
	"prizecut/internal/util/text"
)

// A table's first row is its header.
type table [][]string

func (t *table) add(cells ...any) {
	row := make([]string, len(cells))
	for i, cell := range cells {
		if row[i] = fmt.Sprint(cell); row[i] == cell {
			row[i] = text.ToCell(text.Plain(row[i]))
		}
	}
	*t = append(*t, row)
}

func writeTables(dir string, rows, summary table, note string) (string, error) {
	var page strings.Builder
	for i, row := range summary {
		page.WriteString("| " + strings.Join(row, " | ") + " |\n")
		if i == 0 {
			page.WriteString(strings.Repeat("|---", len(row)) + "|\n")
		}
	}
	page.WriteString("\n" + note)
	asCSV := func(t table) func(io.Writer) error {
		return func(w io.Writer) error { return csv.NewWriter(w).WriteAll(t) }
	}
	return page.String(), errors.Join(
		atomicfile.Write(filepath.Join(dir, "rows.csv"), asCSV(rows)),
		atomicfile.Write(filepath.Join(dir, "summary.csv"), asCSV(summary)),
		atomicfile.Write(filepath.Join(dir, "summary.md"), func(w io.Writer) error {
			_, err := io.WriteString(w, page.String())
			return err
		}))
}

func (e Experiment) rows(runs [][][]run) table {
	rows := table{{"set", "variant", "instance", "status", "objective", "bound", "seconds", "rounds", "subproblems",
		"inferences", "cuts",
		"master_seconds", "subproblem_seconds", "inference_seconds"}}
	for s, set := range e.Sets {
		for v, variant := range e.Variants {
			for _, r := range runs[s][v] {
				stats := r.Result.Stats
				rows.add(set.Name, variant.Name, r.Instance, r.Result.Status, r.Result.Objective, r.Result.Bound,
					stats.Elapsed.Seconds(), stats.Iterations,
					stats.Subproblems, stats.Inferences, stats.Cuts, stats.Master.Seconds(), stats.Subproblem.Seconds(),
					stats.Inference.Seconds())
			}
		}
	}
	return rows
}

// A measure is one figure of a run.
type measure func(run) float64

func subproblems(r run) float64 { return float64(r.Result.Stats.Subproblems) }
func rounds(r run) float64      { return float64(r.Result.Stats.Iterations) }
func cuts(r run) float64        { return float64(r.Result.Stats.Cuts) }
func seconds(r run) float64     { return r.Result.Stats.Elapsed.Seconds() }
func logSeconds(r run) float64  { return math.Log(seconds(r)) }

var measures = map[string]measure{"subproblems": subproblems, "time": seconds, "rounds": rounds}

func (m measure) mean(runs []run, picks []int) float64 {
	var sum float64
	for _, i := range picks {
		sum += m(runs[i])
	}
	return sum / float64(len(picks))
}

const summaryNote = `Ratios are to a variant's baseline, by default the first variant, with 95% bootstrap intervals over instances.
Subproblems and rounds are ratios of means over the instances that both variants solved.
Subproblems a round, subproblems a cut, time (a geometric mean) and the shares of time are over all
instances; an unsolved run enters with what it had spent at the limit.
Break-even is the time of inference for each subproblem spared: above that cost the network pays.
`

func (e Experiment) summary(runs [][][]run) table {
	summary := table{{"set", "variant", "solved", "subproblems", "rounds", "subproblems a round", "subproblems a cut",
		"time", "time (s)",
		"master / subproblem / inference (%)", "a subproblem (µs)", "break-even (µs)"}}
	for s, set := range e.Sets {
		for v, variant := range e.Variants {
			summary.add(append([]any{set.Name, variant.Name}, compare(runs[s][v], runs[s][e.baseline(variant)])...)...)
		}
	}
	return summary
}

func compare(runs, base []run) []any {
	var all, both []int
	solved := 0
	for i, r := range runs {
		if all = append(all, i); r.solved() {
			if solved++; base[i].solved() {
				both = append(both, i)
			}
		}
	}
	ratio := func(m measure) func([]int) float64 {
		return func(picks []int) float64 { return m.mean(runs, picks) / m.mean(base, picks) }
	}
	per := func(m measure) func([]int) float64 {
		return func(picks []int) float64 { return ratio(subproblems)(picks) / ratio(m)(picks) }
	}
	logTime := measure(logSeconds)
	mean := func(m measure) float64 { return m.mean(runs, all) }
	master := mean(func(r run) float64 { return r.Result.Stats.Master.Seconds() })
	subproblem := mean(func(r run) float64 { return r.Result.Stats.Subproblem.Seconds() })
	inference := mean(func(r run) float64 { return r.Result.Stats.Inference.Seconds() })
	breakEven := ""
	if spared := mean(subproblems) * (1/per(cuts)(all) - 1); inference > 0 && spared > 0 {
		breakEven = fmt.Sprintf("%.0f", 1e6*inference/spared)
	}
	return []any{
		fmt.Sprintf("%d of %d", solved, len(runs)),
		bootstrap(both, ratio(subproblems)), bootstrap(both, ratio(rounds)), bootstrap(all, per(rounds)),
		bootstrap(all, per(cuts)),
		bootstrap(all, func(picks []int) float64 {
			return math.Exp(logTime.mean(runs, picks) - logTime.mean(base, picks))
		}),
		fmt.Sprintf("%.3g", math.Exp(mean(logSeconds))),
		fmt.Sprintf("%.1f / %.1f / %.1f", 100*master/mean(seconds), 100*subproblem/mean(seconds),
			100*inference/mean(seconds)),
		fmt.Sprintf("%.1f", 1e6*subproblem/max(mean(subproblems), 1e-9)), breakEven,
	}
}

// bootstrap writes a statistic of some instances with its 95% percentile interval.
func bootstrap(instances []int, statistic func(picks []int) float64) string {
	value := statistic(instances)
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return ""
	}
	random, picks := rand.New(rand.NewPCG(1, 1)), make([]int, len(instances))
	values := []float64{value}
	for range 2000 {
		for k := range picks {
			picks[k] = instances[random.IntN(len(instances))]
		}
		if drawn := statistic(picks); !math.IsNaN(drawn) {
			values = append(values, drawn)
		}
	}
	slices.Sort(values)
	return fmt.Sprintf("%.3f [%.2f, %.2f]", value, values[len(values)/40], values[len(values)-1-len(values)/40])
}
