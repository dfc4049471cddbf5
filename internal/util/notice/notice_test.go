package notice

import (
	"fmt"
	"testing"
)

func TestPartsFindOurFlagsAndNotTheUsersText(t *testing.T) {
	for message, want := range map[string]string{
		`id "a -speed \" -now" also stands on line 12; -column id= makes each row a task`: `id "a -speed \" -now" also stands on <12>; <column id > makes each row a task`,
		`unless you give -column 'machine=Bob'\''s dish' (see -date-order)`:               `unless you give <column machine Bob's dish> (see <date-order>)`,
		`-now: a warm-up of -5 needs -length-unit mm:ss or -times unix-ms, or -sheet one`: `<now>: a warm-up of -5 needs <length-unit  mm:ss> or <times  unix-ms>, or <sheet> one`,
	} {
		var whole, got string
		for _, p := range Parts(message) {
			switch whole += p.Text; {
			case p.Line > 0:
				got += fmt.Sprintf("<%d>", p.Line)
			case p.Value != nil:
				got += fmt.Sprintf("<%s %s %s>", p.Flag, p.Key, *p.Value)
			case p.Flag != "":
				got += "<" + p.Flag + ">"
			default:
				got += p.Text
			}
		}
		if whole != message || got != want {
			t.Errorf("got %s", got)
		}
	}
}
