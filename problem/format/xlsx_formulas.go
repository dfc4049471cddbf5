package format

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/xuri/excelize/v2"

	"prizecut/internal/util/text"
)

var (
	// arithmetic matches the formulas that the library computes as any spreadsheet does: numbers, single cells of the
	// same sheet, and the four operations.
	arithmetic = regexp.MustCompile(`^(?:[-+*/() \d.]|\$?[A-Z]{1,3}\$?\d+\b)+$`)
	reference  = regexp.MustCompile(`[A-Z]{1,3}\d+`)
)

// computed returns the value of a cell. Programs store nothing, or 0, beside a formula that they have not computed.
func (b *workbook) computed(sheet, name, stored string) (string, error) {
	if stored != "" && (stored != "0" || !b.uncomputed) {
		return stored, nil
	}
	formula, err := b.file.GetCellFormula(sheet, name)
	// which is text
	if err != nil || formula == "" || !b.uncomputed && b.typeOf(sheet, name) == excelize.CellTypeFormula {
		return stored, err
	}
	if b.isArithmetic(sheet, name, 0) {
		value, err := b.file.CalcCellValue(sheet, name, excelize.Options{RawCellValue: true})
		if err == nil && !strings.HasPrefix(value, "#") {
			return value, nil
		}
	}
	return "", fmt.Errorf("cell %s holds the formula =%s, which was never computed: open the workbook in a spreadsheet, and save it again",
		name, text.Short(formula))
}

// isArithmetic reports whether a cell, and each that it rests on, holds a number or only arithmetic.
func (b *workbook) isArithmetic(sheet, name string, depth int) bool {
	if known, seen := b.arithmetic[sheet+"!"+name]; seen || depth > maxDepth {
		return known
	}
	formula, _ := b.file.GetCellFormula(sheet, name) // the sheet has been loaded
	stored, _ := b.file.GetCellValue(sheet, name, excelize.Options{RawCellValue: true})
	plain := formula == "" && (stored == "" || isNumber(stored)) || arithmetic.MatchString(formula)
	b.arithmetic[sheet+"!"+name] = false // a cycle is none
	for _, other := range reference.FindAllString(strings.ReplaceAll(formula, "$", ""), -1) {
		plain = plain && b.isArithmetic(sheet, other, depth+1)
	}
	b.arithmetic[sheet+"!"+name] = plain
	return plain
}
