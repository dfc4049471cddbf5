// Package highs solves linear and integer programs through the C API of HiGHS.
package highs

/*
#cgo linux LDFLAGS: -ldl
#include <stdlib.h>
#include "api.h"
*/
import "C"

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"strconv"
	"sync/atomic"
	"time"
	"unsafe"

	"prizecut/internal/native"
)

var loader = native.Loader{Library: native.HiGHS, Open: func(path string) error {
	runtime.LockOSThread() // dlerror's text belongs to the thread
	defer runtime.UnlockOSThread()
	name := C.CString(path)
	defer C.free(unsafe.Pointer(name))
	if cause := C.highs_load(name); cause != nil {
		return errors.New(C.GoString(cause))
	}
	return nil
}}

// Load loads the library, which must come before New, and returns its path.
func Load(ctx context.Context, source native.Source) (string, error) { return loader.Load(ctx, source) }

// A Row bounds a weighted sum of columns. Either bound may be infinite.
type Row struct {
	Lower, Upper float64
	Columns      []int32
	Weights      []float64
}

// A Model is a program to maximise. A call that HiGHS refuses shows as the error of the next Run.
type Model struct {
	handle  unsafe.Pointer
	stop    *int32 // in C's memory, because HiGHS keeps the pointer
	integer bool
	err     error
}

// New returns an empty model, which the caller must close.
func New() *Model {
	m := &Model{handle: C.highs_create(), stop: (*int32)(C.calloc(1, 4))}
	// The default gap would call a wrong answer optimal. Presolve and heuristics cost more
	// than they save on programs as small as ours.
	for _, option := range [][2]string{
		{"output_flag", "false"}, {"threads", "1"}, {"mip_rel_gap", "0"}, {"presolve", "off"},
		{"mip_heuristic_effort", "0"}, {"mip_heuristic_run_feasibility_jump", "false"},
		{"mip_heuristic_run_rins", "false"}, {"mip_heuristic_run_rens", "false"},
		{"mip_heuristic_run_root_reduced_cost", "false"}, {"mip_detect_symmetry", "false"},
	} {
		m.SetOption(option[0], option[1])
	}
	C.highs_watch(m.handle, (*C.int32_t)(m.stop))
	m.Clear()
	return m
}

// Close frees the model.
func (m *Model) Close() {
	C.highs_destroy(m.handle)
	C.free(unsafe.Pointer(m.stop))
}

func (m *Model) check(status C.Int, what string) {
	if status < 0 && m.err == nil {
		m.err = fmt.Errorf("HiGHS refused %s", what)
	}
}

func doubles(s []float64) *C.double { return (*C.double)(unsafe.SliceData(s)) }
func ints(s []int32) *C.Int         { return (*C.Int)(unsafe.SliceData(s)) }

// SetOption sets one of HiGHS's options, of any type.
func (m *Model) SetOption(name, value string) {
	cName, cValue := C.CString(name), C.CString(value)
	defer C.free(unsafe.Pointer(cName))
	defer C.free(unsafe.Pointer(cValue))
	m.check(C.highs_setStringOptionValue(m.handle, cName, cValue), "the option "+name)
}

// Clear removes all columns and rows.
func (m *Model) Clear() {
	m.integer = false
	m.check(C.highs_clearModel(m.handle), "to clear a model")
	m.check(C.highs_changeObjectiveSense(m.handle, -1), "to maximise")
}

// AddColumns appends continuous columns.
func (m *Model) AddColumns(costs, lower, upper []float64) {
	m.check(C.highs_addCols(m.handle, C.Int(len(costs)), doubles(costs), doubles(lower), doubles(upper), 0, nil, nil,
		nil), "columns")
}

// SetInteger makes the columns from first up to end integer.
func (m *Model) SetInteger(first, end int) {
	kinds := make([]int32, end-first)
	for i := range kinds {
		kinds[i], m.integer = 1, true
	}
	if len(kinds) > 0 {
		m.check(C.highs_changeColsIntegralityByRange(m.handle, C.Int(first), C.Int(end-1), ints(kinds)),
			"integer columns")
	}
}

// SetBounds sets the bounds of all columns.
func (m *Model) SetBounds(lower, upper []float64) {
	m.check(C.highs_changeColsBoundsByRange(m.handle, 0, C.Int(len(lower)-1), doubles(lower), doubles(upper)), "bounds")
}

// AddRows appends rows.
func (m *Model) AddRows(rows []Row) {
	var lower, upper, weights []float64
	var starts, columns []int32
	for _, row := range rows {
		lower, upper, starts = append(lower, row.Lower), append(upper, row.Upper), append(starts, int32(len(columns)))
		columns, weights = append(columns, row.Columns...), append(weights, row.Weights...)
	}
	m.check(C.highs_addRows(m.handle, C.Int(len(rows)), doubles(lower), doubles(upper),
		C.Int(len(columns)), ints(starts), ints(columns), doubles(weights)), "rows")
}

// DeleteRows deletes each row whose entry in mask is 1, and overwrites mask.
func (m *Model) DeleteRows(mask []int32) {
	m.check(C.highs_deleteRowsByMask(m.handle, ints(mask)), "to delete rows")
}

// Run solves the model, from the last basis if there is one. A stopped run is an error.
func (m *Model) Run(ctx context.Context) (Status, error) {
	if err := errors.Join(m.err, ctx.Err()); err != nil {
		return Unsolved, err
	}
	if m.integer { // the MIP solver heeds its clock in more places than it heeds the callback
		seconds := "inf"
		if deadline, ok := ctx.Deadline(); ok {
			seconds = strconv.FormatFloat(max(time.Until(deadline).Seconds(), 0), 'f', 6, 64)
		}
		m.SetOption("time_limit", seconds)
		C.highs_zeroAllClocks(m.handle)
	}
	atomic.StoreInt32(m.stop, 0)
	flagged := make(chan struct{})
	unwatch := context.AfterFunc(ctx, func() {
		atomic.StoreInt32(m.stop, 1)
		close(flagged)
	})
	C.highs_run(m.handle) // the model's status tells more than the result
	if !unwatch() {
		<-flagged
		return Unsolved, ctx.Err()
	}
	return meaning(int(C.highs_getModelStatus(m.handle)))
}

// Solution fills in the value of each column and, unless duals is nil, the price of each row.
func (m *Model) Solution(values, duals []float64) {
	C.highs_getSolution(m.handle, doubles(values), nil, nil, doubles(duals))
}

// Ray fills in a multiplier for each row that shows infeasibility, up to its sign, and reports
// whether there is one.
func (m *Model) Ray(ray []float64) bool {
	var found C.Int
	return C.highs_getDualRay(m.handle, &found, doubles(ray)) >= 0 && found != 0
}
