/* Runs a bare-metal workload as a Coyotos program. The workload keeps its own C library, with
 * "workload_" before every name, so only these two system calls differ from the bare chip's. */
#include <stdlib.h>
#include <unistd.h>

enum { HEAP_SIZE = 16 << 20 };

int workload_main(void);

int workload_write(int descriptor, const void *buffer, size_t size) { return write(descriptor, buffer, size); }

void *workload_sbrk(ptrdiff_t increment) {
  static char *heap;
  static ptrdiff_t used;
  if (!heap) heap = malloc(HEAP_SIZE);
  if (!heap || increment > HEAP_SIZE - used) return (void *)-1;
  used += increment;
  return heap + used - increment;
}

int main(void) { return workload_main(); }
