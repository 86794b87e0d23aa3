/* The memory handler of every program. It builds address spaces for the constructor and fills them on demand. */
#include "space.h"

#define PROGRAM_SPACE 1

/* By the identifier of the program's process. */
static struct space spaces[KERNEL_POOL_PROCESSES];
static IN_CAP_PAGES struct space_caps space_caps[KERNEL_POOL_PROCESSES];
static struct image received_image;

static int create_space(struct request *request) {
  unsigned index = request->words[0];
  struct space *space = &spaces[index];
  struct space_caps *caps = &space_caps[index];
  cap_t endpoint = CAP_IN(caps->endpoint);
  /* The endpoint of the last space here may have outlived its process. */
  coy_endpoint_set_recipient(endpoint, CAP_NULL);
  *space = (struct space){received_image, .caps = caps};
  coy_copy_cap(request->caps[0], CAP_IN(caps->bank));
  coy_copy_cap(request->caps[1], CAP_IN(caps->trees));

  TRY(bank_alloc(request->caps[0], OBJECT_TYPE_ENDPOINT, endpoint));
  TRY(adopt_endpoint(endpoint, ENDPOINT_ID(PROGRAM_SPACE, index)));
  TRY_KERNEL(coy_endpoint_make_entry(endpoint, 0, CAP_RESULT));
  TRY(space_build(space, CAP_RESULT, request->caps[2]));
  if (request->words[1]) space_fill_for_debugger(space);
  answer_cap(request, CAP_IN(caps->top));
  return answer_cap(request, CAP_RESULT);
}

/* A fault that is not cancelled goes on to the process's own handler, the constructor. */
static int handle_fault(const struct request *request, struct space *space) {
  bool is_missing = request->words[0] == FAULT_CODE_INVALID_DATA_REFERENCE;
  int result = is_missing ? space_fill(space, request->words[2]) : -EXCEPTION_NO_ACCESS;
  space->starved = result == -SERVICE_ERROR_LIMIT_REACHED;
  send_one_way(request->caps[0], OP_PROCESS_RESUME, result == 0);
  return 0;
}

static int handle_program(struct request *request, struct space *space) {
  switch (request->method) {
    case OP_HANDLER_HANDLE: return handle_fault(request, space);
    case SPACE_PROVIDE: return space_provide(space, request->words[0], request->words[1]);
    case SPACE_MAP: return space_map(space, request->words[0], request->words[1], request->caps[0]);
    default: return -EXCEPTION_UNKNOWN_REQUEST;
  }
}

static int handle(struct request *request) {
  if (request->kind == PROGRAM_SPACE) return handle_program(request, &spaces[request->index]);
  switch (request->method) {
    case SYSTEM_METHOD_CREATE_SPACE: return create_space(request);
    case SYSTEM_METHOD_WAS_STARVED: return answer(request, spaces[request->words[0]].starved);
    default: return -EXCEPTION_UNKNOWN_REQUEST;
  }
}

int main(void) { serve(&(struct server){handle, .buffer = &received_image, sizeof received_image}); }
