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

// A file of order acceptance has six rows of numbers and then a matrix of setups. Its first and its last column are
// dummies.
const oasRows = 6

// oasStart matches its first two rows, whose dummies are 0, below a title or not.
var oasStart = regexp.MustCompile(`(?m)^(?:[ \t"]*0[.,0eE+]*(?:[ \t,;|"]+[\d.eE+-]+){2,}[ \t,;|"]*\n[\s,;]*){2}`)

func isOAS(data []byte) bool {
	at := oasStart.FindIndex(data[:min(len(data), 1<<16)])
	// A table's header, and the first line of an OPTW file, would stand above.
	return at != nil && bytes.Count(bytes.TrimRight(data[:at[0]], " \t\n,;"), []byte("\n")) < 3 &&
		!optwStart.Match(data[:at[0]]) &&
		!has(regexp.MustCompile(`[,;\t|\n]`).Split(string(data[:at[0]]), -1), "duration")
}

func (r *reader) readOAS(data []byte) {
	rows := r.numberRows(data)
	if r.stopped {
		return
	}
	orders := len(rows[0].cells) - 2
	if matrix := len(rows) - oasRows; orders < 1 || matrix <= orders || matrix > orders+2 {
		r.stop(rows[len(rows)-1].line, "order acceptance needs six rows and then one of setups for each column, "+
			"but there are %d rows of %d columns", len(rows), orders+2)
		return
	}
	r.SetupRule, r.Setups = &value{cell: problem.NextAfterRelease.String()}, &setups{origin: r.origin}
	r.Machines = machines{{object: r.object, ID: "1", From: &terminus{family: "0"}}}
	for j := 1; j <= orders; j++ {
		of := func(k int) *value { return &value{origin: origin{r.source, rows[k].line}, cell: rows[k].cells[j]} }
		id, at := strconv.Itoa(j), object{origin: of(0).origin}
		r.Tasks = append(r.Tasks, task{ID: word(id), Due: of(2), Penalty: of(5),
			terms:   terms{object: at, Duration: of(1), Prize: &curve{level: of(4)}, Family: word(id)},
			Windows: []window{{terms{object: at, Release: of(0), Deadline: of(3)}}}})
		for i, row := range rows[oasRows : oasRows+orders+1] {
			entry, err := r.Setups.read(row.line, row.cells[j], new(column))
			if err != nil {
				r.fault(row.line, "setup %q %v", text.Short(row.cells[j]), err)
			} else if i != j {
				r.Setups.set(strconv.Itoa(i), id, entry)
			}
		}
	}
}

// numberRows returns rows of equal length from the first that begins with a number.
func (r *reader) numberRows(data []byte) (rows []row) {
	delimiter := ' '
	for _, candidate := range ",|\t;" { // beside the later ones, a comma is a decimal mark
		if bytes.ContainsRune(bytes.TrimSpace(data[len(data)/2:]), candidate) {
			delimiter = candidate
		}
	}
	r.expectCells(table{delimiter: delimiter})
	for row := range r.textRows(data, delimiter) {
		switch {
		case len(rows) == 0 && (len(row.cells) < 3 || !isNumber(row.cells[0])), row.isRemark():
			continue
		case len(row.cells) > limit.MatrixTasks || len(rows) > limit.MatrixTasks+oasRows:
			r.stop(row.line, "%v", limit.ErrMatrix)
		case len(rows) > 0 && len(row.cells) != len(rows[0].cells):
			r.stop(row.line, "the row has %d entries, and the first has %d", len(row.cells), len(rows[0].cells))
		}
		row.cells = mapped(row.cells, strings.Clone)
		for _, cell := range row.cells {
			r.observe(cell)
		}
		rows = append(rows, row)
	}
	if len(rows) == 0 {
		r.stop(0, "the file has no numbers")
	}
	return rows
}
