package format

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"
	"github.com/xuri/nfp"
)

// brokenMark begins a cell that has no value, and is followed by the cause. That is a fault only if its column is read.
const brokenMark = "\x00"

// A cellFormat is what a number format says of its number.
type cellFormat struct {
	time    bool // it counts days: a date, or a time of day
	elapsed bool // it counts days, and is a length
	unit    unit // that it shows, as 0.0 "h" does
	dayOnly bool // it shows a date, and no time of day
}

// cellText returns a cell as a person would type it into a CSV file, and its format if it is a plain number.
func (b *workbook) cellText(sheet, name, value string) (string, cellFormat) {
	value, err := b.computed(sheet, name, value)
	if err != nil {
		return brokenMark + err.Error(), cellFormat{}
	}
	if strings.HasPrefix(value, "#") && b.typeOf(sheet, name) == excelize.CellTypeError {
		return fmt.Sprintf("%scell %s holds the error %s", brokenMark, name, value), cellFormat{}
	}
	days, err := strconv.ParseFloat(value, 64)
	if err != nil {
		return value, cellFormat{}
	}
	format := b.formatOf(sheet, name)
	switch kind := b.typeOf(sheet, name); {
	case kind == excelize.CellTypeSharedString || kind == excelize.CellTypeInlineString ||
		kind == excelize.CellTypeBool:
		return value, cellFormat{}
	case !format.time || !(days >= 0 && days < 3e6):
		if strings.Contains(value, ".") { // a spreadsheet keeps 15 digits; the rest is noise
			days, _ = strconv.ParseFloat(strconv.FormatFloat(days, 'g', 15, 64), 64)
			value = strconv.FormatFloat(days, 'f', -1, 64)
		}
		return value, format
	case format.elapsed || days < 1000:
		millis := int64(math.Round(days * 86_400_000))
		return fmt.Sprintf("%d:%02d:%02d.%03d", millis/3_600_000, millis/60_000%60, millis/1000%60, millis%1000),
			cellFormat{}
	case format.dayOnly && days == math.Floor(days):
		return fromSerial(days + b.serialShift).Format(time.DateOnly), cellFormat{}
	}
	return fromSerial(days + b.serialShift).Format("2006-01-02T15:04:05.000"), cellFormat{}
}

func (b *workbook) typeOf(sheet, name string) excelize.CellType {
	kind, _ := b.file.GetCellType(sheet, name) // the sheet has been loaded
	return kind
}

// fromSerial turns a spreadsheet's count of days into a date, to the millisecond.
func fromSerial(days float64) time.Time {
	epoch := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	return time.UnixMilli(epoch.UnixMilli() + int64(math.Round(days*86_400_000))).UTC()
}

func (b *workbook) formatOf(sheet, name string) cellFormat {
	index, _ := b.file.GetCellStyle(sheet, name) // the sheet has been loaded
	format, known := b.formats[index]
	if known {
		return format
	}
	if style, err := b.file.GetStyle(index); err == nil && style.CustomNumFmt != nil {
		format = parseFormat(*style.CustomNumFmt)
	} else if err == nil {
		format = builtInFormat(style.NumFmt)
	}
	b.formats[index] = format
	return format
}

// builtInFormat knows those of ECMA-376, part 1, 18.8.30, with the East Asian and the Thai ones.
func builtInFormat(id int) cellFormat {
	within := func(first, last int) bool { return first <= id && id <= last }
	return cellFormat{time: within(14, 22) || within(27, 36) || within(45, 47) || within(50, 58) ||
		within(71, 81), elapsed: id == 46 || id == 79,
		dayOnly: within(14, 17) || within(27, 31)}
}

// parseFormat reads the part of a format that is for positive numbers.
func parseFormat(code string) cellFormat {
	format, literal := cellFormat{dayOnly: true}, ""
	parser := nfp.NumberFormatParser()
	sections := parser.Parse(code)
	for _, section := range sections[:min(len(sections), 1)] {
		for _, token := range section.Items {
			switch token.TType {
			case nfp.TokenTypeElapsedDateTimes:
				format.time, format.elapsed = true, true
			case nfp.TokenTypeDateTimes:
				format.time, format.dayOnly = true, format.dayOnly && !strings.ContainsAny(token.TValue, "hH")
			case nfp.TokenTypeLiteral:
				literal += token.TValue
			}
		}
	}
	if !format.time {
		format.unit = unitNames[strings.ToLower(strings.Trim(literal, " ."))]
	}
	return format
}

// adoptFormats gives each column of times or lengths what the formats of its first numbers say,
// unless its heading has a unit.
func (l *layout) adoptFormats(sample []row) {
	for _, f := range fields {
		c := l.column(f.key)
		if !c.found() || c.unit != 0 || f.kind != aTime && f.kind != aLength {
			continue
		}
		for _, r := range sample {
			shown := r.units[c.index]
			if shown != 0 && c.unit != 0 && shown != c.unit {
				l.stop(r.line, "the cells of %q show %s and %s: write them in one unit", c.heading, c.unit, shown)
			}
			c.unit = cmp.Or(c.unit, shown)
		}
		l.taken[f.key] = c
	}
}
