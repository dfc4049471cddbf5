#include "api.h"

#include <dlfcn.h>
#include <stddef.h>

#define DEFINE(result, name, parameters, arguments) \
  static result(*loaded_##name) parameters;         \
  result highs_##name parameters { return loaded_##name arguments; }
HIGHS_API(DEFINE)

const char *highs_load(const char *path) {
  void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
  if (library == NULL) return dlerror();
#define LOOK_UP(result, name, parameters, arguments) \
  if ((loaded_##name = dlsym(library, "Highs_" #name)) == NULL) return "it has no function Highs_" #name;
  HIGHS_API(LOOK_UP)
  void *h = highs_create();
  int narrow = highs_getSizeofHighsInt(h) == sizeof(Int);
  highs_destroy(h);
  return narrow ? NULL : "it was built with 64-bit indices";
}

// The first field of HighsCallbackDataIn is user_interrupt.
static void interrupt(int kind, const char *message, const void *out, int *user_interrupt, void *stop) {
  if (user_interrupt != NULL) *user_interrupt = __atomic_load_n((int32_t *)stop, __ATOMIC_RELAXED);
}

void highs_watch(void *h, int32_t *stop) {
  enum { simplex_interrupt = 1, mip_interrupt = 6 };
  highs_setCallback(h, interrupt, stop);
  highs_startCallback(h, simplex_interrupt);
  highs_startCallback(h, mip_interrupt);
}
