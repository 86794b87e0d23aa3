#include "library.h"

int bank_create(cap_t parent, cap_t child) { return CALL(parent, METHOD(BANK_CREATE_CHILD), CAPS_INTO(child)); }
int bank_destroy(cap_t bank) { return CALL(bank, METHOD(OP_CAP_DESTROY)); }
int bank_remove(cap_t bank) { return CALL(bank, METHOD(BANK_REMOVE)); }
int bank_free(cap_t bank, cap_t object) { return CALL(bank, METHOD(BANK_FREE, 1), CAPS(object)); }

int bank_reduce(cap_t bank, uint32_t restrictions, cap_t reduced) {
  return CALL(bank, METHOD(BANK_REDUCE, restrictions), CAPS_INTO(reduced));
}

int bank_alloc(cap_t bank, unsigned object_type, cap_t object) {
  coy_message message = {METHOD(BANK_ALLOC, object_type, OBJECT_TYPE_INVALID, OBJECT_TYPE_INVALID), CAPS_INTO(object)};
  return coy_call(bank, &message) ?: (int)message.words[1];
}

int bank_set_limits(cap_t bank, const struct bank_counts *limits) {
  return CALL(bank, METHOD(BANK_SET_LIMITS), STRING(limits, sizeof *limits));
}

static int get_counts(cap_t bank, uint32_t method, struct bank_counts *counts) {
  return CALL(bank, METHOD(method), STRING_INTO(counts, sizeof *counts));
}

int bank_get_limits(cap_t bank, struct bank_counts *limits) { return get_counts(bank, BANK_GET_LIMITS, limits); }
int bank_get_usage(cap_t bank, struct bank_counts *usage) { return get_counts(bank, BANK_GET_USAGE, usage); }

int bank_get_available(cap_t bank, struct bank_counts *available) {
  return get_counts(bank, BANK_GET_EFFECTIVE_LIMITS, available);
}
