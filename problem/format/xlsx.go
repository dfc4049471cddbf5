package format

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"iter"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"prizecut/internal/limit"
)

// maxCells caps the cells of a sheet, the empty ones between others included.
const maxCells = 20_000_000

// eachSheet offers each visible sheet of a workbook, or the one asked for, until use takes one.
func (s *source) eachSheet(data []byte, use func(rows func(*source) iter.Seq[row]) bool) {
	defer func() {
		if cause := recover(); cause != nil { // the library trusts a workbook's indices
			s.stop(0, "the workbook is damaged: %v", cause)
		}
	}()
	book, err := openWorkbook(data)
	if err != nil {
		s.stop(0, "%v", err)
		return
	}
	defer func() { _ = book.Close() }() // it only removes temporary files
	sheets := book.GetSheetList()
	if name := s.options.Sheet; name != "" {
		if !slices.Contains(sheets, name) {
			s.stop(0, "there is no sheet %q, only %q", name, sheets)
			return
		}
		sheets = []string{name}
	}
	for i, sheet := range sheets {
		if visible, _ := book.GetSheetVisible(sheet); !visible && s.options.Sheet == "" {
			continue
		}
		if use(func(s *source) iter.Seq[row] { return s.sheetRows(book, sheet) }) {
			if i < len(sheets)-1 {
				s.warn(0, "only the sheet %q was read; -sheet picks another", sheet)
			}
			return
		}
	}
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

// sheetRows reads each row twice: its values, and its look, which tells a date from a number.
func (s *source) sheetRows(book *excelize.File, sheet string) iter.Seq[row] {
	return func(yield func(row) bool) {
		values, err := book.Rows(sheet)
		looks, otherErr := book.Rows(sheet)
		properties, thirdErr := book.GetWorkbookProps()
		if err := errors.Join(err, otherErr, thirdErr); err != nil {
			s.stop(0, "sheet %q is damaged: %v", sheet, err)
			return
		}
		defer func() { _, _ = values.Close(), looks.Close() }() // they were only read
		epoch := excelEpoch
		if properties.Date1904 != nil && *properties.Date1904 {
			epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
		}
		for line, count := 1, 0; !s.stopped && values.Next() && looks.Next(); line++ {
			cells, err := values.Columns(excelize.Options{RawCellValue: true})
			shown, otherErr := looks.Columns()
			if err := errors.Join(err, otherErr); err != nil {
				s.stop(line, "the row is damaged: %v", err)
				return
			}
			if count += 1 + len(cells); count > maxCells {
				s.stop(line, "the sheet is past the limit of 20 million cells")
				return
			}
			for i := range min(len(cells), len(shown)) {
				cells[i] = cellText(cells[i], shown[i], epoch)
			}
			if r, ok := newRow(line, cells); ok && !yield(r) {
				return
			}
		}
	}
}

var (
	excelEpoch = time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	shownTime  = regexp.MustCompile(`(?i)\d:\d|\d[-/]\d|\d\.\d+\.\d+( |$)|\d年|\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)`)
)

// cellText writes a cell as a person would type it into a CSV file.
func cellText(value, shown string, epoch time.Time) string {
	days, err := strconv.ParseFloat(value, 64)
	switch {
	case err != nil || value == shown:
		return value
	case !shownTime.MatchString(shown) || !(days >= 0 && days < 3e6):
		if strings.Contains(value, ".") { // a spreadsheet keeps 15 digits; the rest is noise
			days, _ = strconv.ParseFloat(strconv.FormatFloat(days, 'g', 15, 64), 64)
			return strconv.FormatFloat(days, 'f', -1, 64)
		}
		return value
	case days < 1000:
		millis := int64(math.Round(days * 86_400_000))
		return fmt.Sprintf("%d:%02d:%02d.%03d", millis/3_600_000, millis/60_000%60, millis/1000%60, millis%1000)
	}
	return fromSerial(days, epoch).Format("2006-01-02T15:04:05.000")
}

// fromSerial turns a spreadsheet's count of days into a date, to the millisecond.
func fromSerial(days float64, epoch time.Time) time.Time {
	return time.UnixMilli(epoch.UnixMilli() + int64(math.Round(days*86_400_000))).UTC()
}
