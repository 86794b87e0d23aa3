/* Builders, and the constructors that they become. */
#include "constructor.h"

/* By the identifier of the builder's endpoint, so that a record is free as soon as its endpoint is. */
static struct blueprint blueprints[KERNEL_POOL_ENDPOINTS];
static IN_CAP_PAGES struct blueprint_caps blueprint_caps[KERNEL_POOL_ENDPOINTS];

static int answer_as(struct request *request, const struct blueprint *blueprint, uint32_t role) {
  TRY_KERNEL(coy_endpoint_make_entry(CAP_IN(blueprint->caps->endpoint), role, CAP_RESULT));
  return answer_cap(request, CAP_RESULT);
}

int builder_create(struct request *request) {
  cap_t bank = request->caps[0];
  if (!is_bank(bank)) return -EXCEPTION_REQUEST_ERROR;
  coy_message message = {METHOD(BANK_ALLOC, OBJECT_TYPE_ENDPOINT, OBJECT_TYPE_GPT, OBJECT_TYPE_INVALID),
                         CAPS_INTO(CAP_WORK, CAP_TREE)};
  TRY(coy_call(bank, &message));
  unsigned index = message.words[1];
  struct blueprint_caps *caps = &blueprint_caps[index];
  blueprints[index] = (struct blueprint){.caps = caps};
  coy_copy_cap(CAP_WORK, CAP_IN(caps->endpoint));
  coy_copy_cap(bank, CAP_IN(caps->bank));
  coy_copy_cap(CAP_TREE, CAP_IN(caps->trees));
  coy_copy_cap(CAP_NULL, CAP_IN(caps->tools));
  TRY(adopt_endpoint(CAP_WORK, ENDPOINT_ID(BUILDER_ENDPOINT, index)));
  return answer_as(request, &blueprints[index], AS_BUILDER);
}

static int add_segment(const struct request *request, struct blueprint *blueprint) {
  const uint32_t *words = request->words;
  if (!is_class(request->caps[0], CAP_CLASS_MEMORY)) return -EXCEPTION_REQUEST_ERROR;
  TRY_KERNEL(coy_memory_reduce(request->caps[0], RESTRICTION_WEAK | RESTRICTION_READ_ONLY, CAP_TREE));
  if (coy_image_add(&blueprint->image, &(struct segment){words[0], words[1], words[2], words[3]}))
    return -SERVICE_ERROR_BAD_PROGRAM;
  return -(int)coy_space_set_slot(CAP_IN(blueprint->caps->trees), blueprint->image.count - 1, CAP_TREE);
}

/* Whether a program could reach the outside through this capability without its creator's leave. */
static bool is_hole(cap_t tool) {
  coy_identity identity;
  if (is_own_entry(tool, &identity))
    return identity.endpoint_id >> 32 != BUILDER_ENDPOINT || identity.payload != AS_CONSTRUCTOR ||
           blueprints[(uint32_t)identity.endpoint_id].has_holes;
  uint32_t discreet;
  coy_discrim_is_discreet(CR(DISCRIM), tool, &discreet);
  return !discreet;
}

static int set_tool(const struct request *request, struct blueprint *blueprint) {
  cap_t tools = CAP_IN(blueprint->caps->tools);
  if (is_class(tools, CAP_CLASS_NULL)) TRY(bank_alloc(CAP_IN(blueprint->caps->bank), OBJECT_TYPE_GPT, tools));
  TRY_KERNEL(coy_space_set_slot(tools, request->words[0], request->caps[0]));
  blueprint->has_holes |= is_hole(request->caps[0]);
  return 0;
}

static int seal(struct request *request, struct blueprint *blueprint) {
  if (coy_image_check_entry(&blueprint->image)) return -SERVICE_ERROR_BAD_PROGRAM;
  cap_t tools = CAP_IN(blueprint->caps->tools);
  coy_memory_reduce(tools, RESTRICTION_READ_ONLY, tools);
  blueprint->sealed = true;
  return answer_as(request, blueprint, AS_CONSTRUCTOR);
}

static int handle_builder(struct request *request, struct blueprint *blueprint) {
  if (blueprint->sealed) return -SERVICE_ERROR_SEALED;
  switch (request->method) {
    case BUILDER_ADD_SEGMENT: return add_segment(request, blueprint);
    case BUILDER_SET_PC: blueprint->image.entry = request->words[0]; return 0;
    case BUILDER_SET_TOOL: return set_tool(request, blueprint);
    case BUILDER_SEAL: return seal(request, blueprint);
    default: return -EXCEPTION_UNKNOWN_REQUEST;
  }
}

static int verify_yield(struct request *request, const struct blueprint *blueprint) {
  coy_identity identity;
  coy_process_identify_entry_with_brand(CR(SELF), request->caps[0], CAP_IN(blueprint->caps->endpoint), &identity);
  return answer(request, identity.matches);
}

int builder_handle(struct request *request) {
  struct blueprint *blueprint = &blueprints[request->index];
  if (request->payload == AS_BUILDER) return handle_builder(request, blueprint);
  if (request->method == CONSTRUCTOR_VERIFY_YIELD) return verify_yield(request, blueprint);
  if (request->payload == AS_VERIFIER) return -EXCEPTION_UNKNOWN_REQUEST;
  switch (request->method) {
    case CONSTRUCTOR_CREATE: return instance_create(request, blueprint);
    case CONSTRUCTOR_IS_YIELD_CONFINED: return answer(request, !blueprint->has_holes);
    case CONSTRUCTOR_GET_VERIFIER: return answer_as(request, blueprint, AS_VERIFIER);
    default: return -EXCEPTION_UNKNOWN_REQUEST;
  }
}
