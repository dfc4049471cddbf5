package format

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"slices"

	"github.com/xuri/excelize/v2"

	"prizecut/internal/util/limit"
)

// maxCells caps the cells of a sheet, the empty ones between others included.
const maxCells = 20_000_000

// A workbook is an xlsx file that is open.
type workbook struct {
	*source
	file        *excelize.File
	serialShift float64 // the days by which its epoch is later than the usual one
	uncomputed  bool    // its writer says that the values stored for formulas are stand-ins
	formats     map[int]cellFormat
	arithmetic  map[string]bool  // by sheet and cell, as far as that is known
	sheets      map[string][]row // that have been read
}

// withWorkbook opens one for the time of a call.
func (s *source) withWorkbook(data []byte, use func(*workbook)) {
	defer func() {
		if cause := recover(); cause != nil { // the library trusts a workbook's indices
			s.stop(0, "the workbook is damaged: %v", cause)
		}
	}()
	file, err := openWorkbook(data)
	if err != nil {
		s.stop(0, "%v", err)
		return
	}
	defer func() { _ = file.Close() }() // it only removes temporary files
	properties, err := file.GetWorkbookProps()
	calculation, otherErr := file.GetCalcProps()
	if err := errors.Join(err, otherErr); err != nil {
		s.stop(0, "the workbook is damaged: %v", err)
		return
	}
	book := &workbook{source: s, file: file, formats: map[int]cellFormat{}, sheets: map[string][]row{},
		arithmetic: map[string]bool{},
		uncomputed: calculation.FullCalcOnLoad != nil && *calculation.FullCalcOnLoad}
	if properties.Date1904 != nil && *properties.Date1904 {
		book.serialShift = 1462
	}
	use(book)
}

func openWorkbook(data []byte) (*excelize.File, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, fmt.Errorf("the workbook is damaged or cut short: %w", err)
	}
	var size uint64
	for _, file := range archive.File { // reading a member fails if it is larger than it says
		if size += min(file.UncompressedSize64, limit.FileBytes+1); size > limit.FileBytes {
			return nil, errors.New("unpacked, the workbook is past the limit of 256 MB")
		}
	}
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: limit.FileBytes})
	if err != nil {
		return nil, fmt.Errorf("this is not an xlsx workbook: %w", err)
	}
	return book, nil
}

// tryTable reads the visible sheet that has a header, or the one asked for. It reports whether that ends the search.
func (b *workbook) tryTable(isHeader func(cells []string) bool, use func(table)) bool {
	sheets := b.file.GetSheetList()
	if name := b.options.Sheet; name != "" {
		if !slices.Contains(sheets, name) {
			b.stop(0, "there is no sheet %q, only %q", name, sheets)
			return true
		}
		sheets = []string{name}
	}
	var names []string
	var found table
	for _, sheet := range sheets {
		if visible, _ := b.file.GetSheetVisible(sheet); !visible && b.options.Sheet == "" {
			continue
		}
		rows := slices.Values(b.rowsOf(sheet))
		if header, ok := findHeader(rows, isHeader); ok && (len(header.cells) > 1 || len(names) == 0) {
			names, found = append(names, sheet),
				table{header: header, rows: below(header, rows), serialShift: b.serialShift}
		}
	}
	if len(names) > 1 {
		b.stop(0, "each of the sheets %q could be meant: give -sheet with one of them, or copy their rows into one",
			names)
	}
	if len(names) == 1 && !b.stopped {
		use(found)
	}
	return len(names) > 0 || b.stopped
}

// rowsOf returns the rows of a sheet that hold something, each cell as a person would type it into a CSV file.
func (b *workbook) rowsOf(sheet string) []row {
	if rows, known := b.sheets[sheet]; known {
		return rows
	}
	stored, err := b.storedRows(sheet)
	var merged []excelize.MergeCell
	if err == nil && !b.stopped {
		merged, err = b.file.GetMergeCells(sheet, true)
	}
	if err == nil && len(merged) > 0 { // or the library would search all ranges for each cell
		err = b.file.UnmergeCell(sheet, "A1", "XFD1048576")
	}
	if err != nil {
		b.stop(0, "sheet %q is damaged: %v", sheet, err)
	}
	var rows []row
	for i := 0; i < len(stored) && !b.stopped; i++ {
		if r, ok := b.interpret(sheet, stored[i]); ok {
			rows = append(rows, r)
		}
	}
	for _, m := range merged {
		fillMerged(rows, m)
	}
	b.sheets[sheet] = rows
	return rows
}

// storedRows streams a sheet's values, so that one past the limit is refused before the library holds it all.
func (b *workbook) storedRows(sheet string) (rows []row, err error) {
	stream, err := b.file.Rows(sheet)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, stream.Close()) }()
	for line, count := 1, 0; stream.Next(); line++ {
		cells, err := stream.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			return nil, err
		}
		if count += 1 + len(cells); count > maxCells {
			b.stop(line, "the sheet is past the limit of 20 million cells")
			return nil, nil
		}
		if len(cells) > 0 {
			rows = append(rows, row{line: line, cells: cells})
		}
	}
	return rows, nil
}

// interpret computes a row's formulas and applies its formats. It reports whether the row holds anything.
func (b *workbook) interpret(sheet string, stored row) (row, bool) {
	var units map[int]unit
	for i, value := range stored.cells {
		name, _ := excelize.CoordinatesToCellName(i+1, stored.line) // the library has read it there
		text, format := b.cellText(sheet, name, value)
		stored.cells[i] = text
		if format.unit != 0 && units == nil {
			units = map[int]unit{}
		}
		if format.unit != 0 {
			units[i] = format.unit
		}
	}
	r, ok := newRow(stored.line, stored.cells)
	visible, err := b.file.GetRowVisible(sheet, stored.line)
	r.hidden, r.units = err == nil && !visible, units
	return r, ok
}

// fillMerged gives each row of a merged range the value of its first cell. A row with nothing of its own stays empty.
func fillMerged(rows []row, m excelize.MergeCell) {
	left, top, err := excelize.CellNameToCoordinates(m.GetStartAxis())
	right, bottom, otherErr := excelize.CellNameToCoordinates(m.GetEndAxis())
	first, found := slices.BinarySearchFunc(rows, top, func(r row, line int) int { return r.line - line })
	if err != nil || otherErr != nil || !found || rows[first].cell(left-1) == "" {
		return
	}
	for k := first; k < len(rows) && rows[k].line <= bottom; k++ {
		r := &rows[k]
		r.cells = append(r.cells, make([]string, max(left-len(r.cells), 0))...)
		r.cells[left-1] = rows[first].cells[left-1]
		for column := left; column < min(right, maxColumns); column++ {
			if r.owners == nil {
				r.owners = map[int]int{}
			}
			r.owners[column] = left - 1
		}
	}
}
