package generate_test

import (
	"fmt"
	"math"
	"reflect"
	"testing"

	"prizecut/internal/testkit"
	"prizecut/problem"
	"prizecut/problem/format"
	"prizecut/problem/generate"
)

// The public instances come from another program, written to the same definitions.
func TestFamiliesResembleThePublicInstances(t *testing.T) {
	means := func(instances []*problem.Instance) (m [6]float64) {
		for _, in := range instances {
			for i, task := range in.Tasks {
				var room int64
				for _, w := range task.Windows {
					room += w.Deadline - w.Release
				}
				setup := 1 + in.Setup(i, (i+1)%len(in.Tasks))
				for k, value := range []int64{task.Duration, task.Prize, int64(len(task.Windows)), room, setup,
					task.Windows[0].Release} {
					m[k] += float64(value) / float64(len(instances)*len(in.Tasks))
				}
			}
		}
		return m
	}
	for family, tasks := range map[string]int{"avionics": 500, "dense": 100, "fine": 50, "matrix": 50} {
		var ours, public []*problem.Instance
		for seed := range uint64(30) {
			in, err := generate.Instance(family, tasks, seed)
			testkit.Must(t, err)
			testkit.Must(t, in.Validate())
			ours = append(ours, in)
		}
		for k := 1; k <= 3; k++ {
			in, err := format.ReadFile(testkit.Shared(t, fmt.Sprintf("instances/%s-%d-%d.json", family, tasks, k)),
				format.Options{})
			testkit.Must(t, err)
			public = append(public, in)
		}
		a, b := means(ours), means(public)
		for k, within := range []float64{0.1, 0.1, 0.1, 0.1, 0.5, 0.2} {
			if math.Abs(a[k]/b[k]-1) > within {
				t.Errorf("%s: our means are %v, and theirs %v", family, a, b)
			}
		}
	}
}

func TestEachFamilyIsValidAndRepeats(t *testing.T) {
	for _, family := range generate.Families() {
		for _, tasks := range []int{1, 2, 7, 300} {
			in, err := generate.Instance(family, tasks, 5)
			testkit.Must(t, err)
			testkit.Must(t, in.Validate())
			if again, _ := generate.Instance(family, tasks, 5); len(in.Tasks) != tasks ||
				!reflect.DeepEqual(in, again) {
				t.Errorf("%s has %d tasks, or does not repeat", in.Name, len(in.Tasks))
			}
		}
	}
}

func ExampleInstance() {
	in, err := generate.Instance("avionics", 20, 7)
	fmt.Println(in.Name, len(in.Tasks), err)
	// Output: avionics-20-7 20 <nil>
}
