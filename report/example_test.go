package report_test

import (
	"context"
	"os"

	"prizecut/problem"
	"prizecut/report"
	"prizecut/solver"
)

func ExampleCSV() {
	in := &problem.Instance{Name: "day", Tasks: []problem.Task{{ID: "=1+1", Duration: 5, Prize: 3,
		Windows: []problem.Window{{Release: 2, Deadline: 9}}}}}
	result, err := solver.Solve(context.Background(), in, solver.Options{})
	if err == nil {
		err = report.CSV(os.Stdout, report.Report{Instance: in, Result: result})
	}
	if err != nil {
		panic(err)
	}
	// Output:
	// instance,id,start,end,window,prize,resource,note
	// day,'=1+1,2,7,0,3,,
}
