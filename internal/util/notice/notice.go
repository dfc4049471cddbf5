// Package notice holds what the command says about its input, in fields from which a program can word
// it for its own users.
package notice

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"prizecut/internal/util/text"
)

// A Notice is a fault or a doubt, with its place.
type Notice struct {
	File string
	Line int // 0 for the whole file
	Text string
}

func (n Notice) Error() string {
	if n.Line == 0 {
		return text.Plain(n.File + ": " + n.Text)
	}
	return text.Plain(fmt.Sprintf("%s:%d: %s", n.File, n.Line, n.Text))
}

// A Reading says where a reader found the parts of an instance.
type Reading struct {
	Summary string            `json:"-"`       // of a table, in a line; otherwise empty
	Columns map[string]string `json:"columns"` // the heading of each key
	Lines   map[string][]int  `json:"lines"`   // of each task's windows

	Axes   []string                  `json:"axes,omitempty"`   // the keys of the coordinates
	Places map[string][2]float64     `json:"places,omitempty"` // of tasks
	Ends   map[string][2]*[2]float64 `json:"ends,omitempty"`   // where machines begin and end
}

// A Listener hears what a reader has to say.
type Listener interface {
	Doubt(Notice)
	Read(Reading)
}

// A Part is a stretch of a message. Beside its text it may stand for a flag, or for a line of the same file.
type Part struct {
	Text  string  `json:"text"`
	Flag  string  `json:"flag,omitempty"`
	Key   string  `json:"key,omitempty"` // of -column
	Value *string `json:"value,omitempty"`
	Line  int     `json:"line,omitempty"`
}

// mention is the grammar of messages. What a user wrote stands in quotation marks, and mentions nothing.
var mention = regexp.MustCompile(`"(?:[^"\\]|\\.)*"` +
	`|\bon (?P<line>line \d+)` +
	`|(?:^|[ (])(?P<flag>-[a-z][a-z-]+)` +
	`(?: (?P<value>[\w.-]+=\w*|'[\w.-]+=(?:'\\''|[^'])*'|(?:dmy|mdy|ymd|read|skip|numbers|point|comma|mm:ss|hh:mm|tree|excel|mjd|jd|unix(?:-[mun]s)?)\b))?`)

// Parts divides a message at the flags and the lines that it mentions.
func Parts(message string) (parts []Part) {
	done := 0
	for _, at := range mention.FindAllStringSubmatchIndex(message, -1) {
		group := func(name string) string {
			k := 2 * mention.SubexpIndex(name)
			return message[max(at[k], 0):max(at[k+1], 0)]
		}
		var part Part
		switch flag, value := group("flag"), group("value"); {
		case group("line") != "":
			part.Text = group("line")
			part.Line, _ = strconv.Atoi(strings.TrimPrefix(part.Text, "line ")) // it is digits
		case flag == "":
			continue
		case value == "":
			part = Part{Text: flag, Flag: flag[1:]}
		default:
			part = Part{Text: flag + " " + value, Flag: flag[1:], Value: &value}
			if strings.HasPrefix(value, "'") {
				value = strings.ReplaceAll(value[1:len(value)-1], `'\''`, "'")
			}
			if key, heading, isPair := strings.Cut(value, "="); isPair {
				part.Key, part.Value = key, &heading
			}
		}
		parts, done = append(parts, Part{Text: message[done : at[1]-len(part.Text)]}, part), at[1]
	}
	return append(parts, Part{Text: message[done:]})
}
