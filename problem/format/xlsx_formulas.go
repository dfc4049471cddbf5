package format

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/xuri/excelize/v2"

	"prizecut/internal/util/text"
)

// calendarFunction matches the functions that the library computes in the usual epoch, whichever a workbook has.
var calendarFunction = regexp.MustCompile(`(?i)DATE|TODAY|NOW|DAY|MONTH|YEAR|WEEK`)

// mayStandIn reports whether a stored value is one that programs write beside a formula that they have not computed.
func mayStandIn(stored string) bool { return stored == "" || stored == "0" }

// compute returns the value of a cell whose stored value may be a stand-in.
func (b *workbook) compute(sheet, name, stored string) (string, error) {
	formula, err := b.file.GetCellFormula(sheet, name)
	if err != nil || formula == "" {
		return stored, err
	}
	switch value, ok := b.evaluate(sheet, name, formula); {
	case ok && (value == stored && !b.uncomputed || !b.isDoubtful(sheet, name)):
		return value, nil
	case !b.uncomputed && (stored != "" || b.typeOf(sheet, name) == excelize.CellTypeFormula): // a spreadsheet has computed it
		return stored, nil
	}
	return "", fmt.Errorf("cell %s holds the formula =%s, which has no stored value and cannot be computed here: open the workbook in a spreadsheet, and save it again",
		name, text.Short(formula))
}

func (b *workbook) evaluate(sheet, name, formula string) (value string, ok bool) {
	value, err := b.file.CalcCellValue(sheet, name, excelize.Options{RawCellValue: true})
	return value, err == nil && !strings.HasPrefix(value, "#") && (b.serialShift == 0 || !calendarFunction.MatchString(formula))
}

// isDoubtful reports whether a formula rests on one that cannot be computed. In a range, the library passes over such
// a cell. So each of those gets a number for a moment, and a formula whose value then changes is doubtful.
func (b *workbook) isDoubtful(sheet, name string) bool {
	if b.doubtful != nil {
		return b.doubtful[[2]string{sheet, name}]
	}
	b.doubtful = map[[2]string]bool{}
	values, failed := b.evaluateAll()
	if len(failed) == 0 {
		return false
	}
	for _, trial := range []string{"987654.321", "-987654.321"} {
		for cell := range failed {
			_ = b.file.SetCellFormula(cell[0], cell[1], trial) // it has just been read
		}
		for cell, value := range values {
			again, ok := b.evaluate(cell[0], cell[1], "")
			b.doubtful[cell] = b.doubtful[cell] || !ok || again != value
		}
	}
	for cell, formula := range failed {
		_ = b.file.SetCellFormula(cell[0], cell[1], formula)
	}
	return b.doubtful[[2]string{sheet, name}]
}

// evaluateAll returns the values of the formulas that have stand-ins, and the formulas of those that fail.
func (b *workbook) evaluateAll() (values, failed map[[2]string]string) {
	values, failed = map[[2]string]string{}, map[[2]string]string{}
	for _, sheet := range b.file.GetSheetList() {
		rows, _ := b.storedRows(sheet) // a chart has none
		for _, r := range rows {
			for i, stored := range r.cells {
				if !mayStandIn(stored) {
					continue
				}
				name, _ := excelize.CoordinatesToCellName(i+1, r.line)
				formula, _ := b.file.GetCellFormula(sheet, name)
				if formula == "" {
					continue
				}
				if value, ok := b.evaluate(sheet, name, formula); ok {
					values[[2]string{sheet, name}] = value
				} else {
					failed[[2]string{sheet, name}] = formula
				}
			}
		}
	}
	return values, failed
}
