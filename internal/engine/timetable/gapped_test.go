package timetable

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestAGapBufferActsAsASlice(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var list gapped[int]
	var want []int
	for item := range 1000 {
		if k := random.IntN(len(want) + 1); k < len(want) && random.IntN(5) < 2 {
			list.delete(k)
			want = slices.Delete(want, k, k+1)
		} else {
			list.insert(k, item)
			want = slices.Insert(want, k, item)
		}
		var got []int
		for k := range list.len() {
			got = append(got, *list.at(k))
		}
		if !slices.Equal(got, want) {
			t.Fatalf("after %d changes: got %v, want %v", item+1, got, want)
		}
	}
}
