// The few functions of HiGHS's C API that we call, looked up with dlsym.
#include <stdint.h>

typedef int32_t Int;
typedef void (*Callback)(int, const char *, const void *, int *, void *);

// Each entry gives a result type, a name, the parameters and the arguments.
#define HIGHS_API(F) \
  F(void *, create, (void), ()) \
  F(void, destroy, (void *h), (h)) \
  F(Int, getSizeofHighsInt, (void *h), (h)) \
  F(Int, setStringOptionValue, (void *h, const char *name, const char *value), (h, name, value)) \
  F(Int, clearModel, (void *h), (h)) \
  F(Int, changeObjectiveSense, (void *h, Int sense), (h, sense)) \
  F(Int, addCols, (void *h, Int n, double *cost, double *lower, double *upper, Int size, Int *start, Int *index, double *value), \
    (h, n, cost, lower, upper, size, start, index, value)) \
  F(Int, addRows, (void *h, Int n, double *lower, double *upper, Int size, Int *start, Int *index, double *value), \
    (h, n, lower, upper, size, start, index, value)) \
  F(Int, deleteRowsByMask, (void *h, Int *mask), (h, mask)) \
  F(Int, changeColsBoundsByRange, (void *h, Int from, Int to, double *lower, double *upper), (h, from, to, lower, upper)) \
  F(Int, changeColsIntegralityByRange, (void *h, Int from, Int to, Int *kind), (h, from, to, kind)) \
  F(Int, setCallback, (void *h, Callback callback, void *data), (h, callback, data)) \
  F(Int, startCallback, (void *h, Int kind), (h, kind)) \
  F(Int, zeroAllClocks, (void *h), (h)) \
  F(Int, run, (void *h), (h)) \
  F(Int, getModelStatus, (void *h), (h)) \
  F(Int, getSolution, (void *h, double *x, double *reduced, double *activity, double *dual), (h, x, reduced, activity, dual)) \
  F(Int, getDualRay, (void *h, Int *found, double *ray), (h, found, ray))

#define DECLARE(result, name, parameters, arguments) result highs_##name parameters;
HIGHS_API(DECLARE)

// highs_load returns NULL, or why the library cannot be used.
const char *highs_load(const char *path);

// highs_watch makes the simplex and MIP solvers stop soon after *stop turns nonzero.
void highs_watch(void *h, int32_t *stop);
