package format

import (
	"bytes"
	"regexp"
	"strconv"
	"strings"

	"prizecut/internal/util/limit"
	"prizecut/internal/util/text"
	"prizecut/problem"
)

// A file of order acceptance has six rows of numbers and then a matrix of setups. Its first and its last column are dummies.
var oasRows = []string{"release", "duration", "due", "deadline", "prize", "penalty"}

// oasStart matches its first two rows.
var oasStart = regexp.MustCompile(`^\s*(?:0(?:[ \t]*,[ \t]*[\d.]+){2,}[ \t,]*\n\s*){2}`)

func (d *draft) readOAS(data []byte) {
	rows, lines := d.readNumbers(data)
	if d.failed() {
		d.stopped = true
		return
	}
	orders := len(rows[0]) - 2
	if matrix := len(rows) - len(oasRows); orders < 1 || matrix <= orders || matrix > orders+2 {
		d.stop(lines[len(lines)-1], "order acceptance needs six rows and then one of setups for each column, but there are %d rows of %d columns", len(rows), len(rows[0]))
		return
	}
	d.setupRule, d.families, d.setupsLine = problem.NextAfterRelease, changeovers{}, lines[len(oasRows)]
	d.machines, d.terms, d.machinesLine = []string{"1"}, []*draftMachine{{id: "1", from: terminus{family: "0"}}}, 1
	for j := 1; j <= orders; j++ {
		id := strconv.Itoa(j)
		task := draftTask{line: lines[0], id: id, values: map[string]value{"family": {word: id}}}
		for k, key := range oasRows {
			if key != "release" && key != "deadline" {
				task.values[key] = value{number: rows[k][j]}
			}
		}
		d.addWindow(&task, draftWindow{line: lines[3], release: rows[0][j], deadline: rows[3][j]})
		d.addTask(task)
		for i := range orders + 1 {
			if i != j {
				d.families.set(strconv.Itoa(i), id, rows[len(oasRows)+i][j])
			}
		}
	}
}

// readNumbers returns rows of equal length, and the line of each.
func (d *draft) readNumbers(data []byte) (rows [][]number, lines []int) {
	line := 0
	for content := range bytes.Lines(data) {
		cells := strings.Split(strings.Trim(string(content), " \t\n,"), ",")
		switch line++; {
		case len(cells) == 1 && cells[0] == "":
			continue
		case len(cells) > limit.MatrixTasks || len(rows) > limit.MatrixTasks+len(oasRows):
			d.stop(line, "%v", limit.ErrMatrix)
		case len(rows) > 0 && len(cells) != len(rows[0]):
			d.stop(line, "the row has %d entries, and the first has %d", len(cells), len(rows[0]))
		}
		if d.stopped {
			break
		}
		row := make([]number, len(cells))
		for k, cell := range cells {
			n, rounded, ok := parseNumber(strings.TrimSpace(cell))
			if row[k] = n; !ok {
				d.fault(line, "entry %d, %q, is not a number", k+1, text.Short(cell))
			}
			d.noteRounding(line, cell, rounded)
		}
		rows, lines = append(rows, row), append(lines, line)
	}
	if len(rows) == 0 {
		d.stop(0, "the file has no numbers")
	}
	return rows, lines
}
