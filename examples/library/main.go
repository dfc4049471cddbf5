// Command library solves the instance file that it is given, through the Go library.
package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"time"

	"prizecut/problem/format"
	"prizecut/solver"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: library FILE")
	}
	instance, err := format.ReadFile(os.Args[1], format.Options{})
	if err != nil {
		log.Fatal(err)
	}
	result, err := solver.Solve(context.Background(), instance, solver.Options{TimeLimit: 10 * time.Second})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Status, instance.Units.Prize(result.Objective))
	for _, p := range result.Schedule {
		fmt.Printf("%q starts at %s\n", instance.Tasks[p.Task].ID, instance.Units.Time(p.Start))
	}
}
