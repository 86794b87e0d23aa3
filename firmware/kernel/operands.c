#include "kernel/operands.h"

struct cap discarded_cap;

bool check_memory_location(struct process *process, caploc_t location) {
  if (!(location & 1)) return process_refuse_call(process, FAULT_CODE_MALFORMED_SYSCALL, 0);
  if ((location - 1) % COYOTOS_CAP_SIZE)
    return process_refuse_call(process, FAULT_CODE_MISALIGNED_REFERENCE, location - 1);
  return true;
}

bool read_cap_from_memory(struct process *process, caploc_t location, struct cap *to) {
  if (!check_memory_location(process, location)) return false;
  struct walk walk;
  const struct cap *slot = walk_process(&walk, process, location - 1, ACCESS_LOAD_CAP);
  if (!slot) return process_refuse_call_in_walk(process, &walk, location - 1);
  cap_fetch(to, slot, walk.restrictions);
  return true;
}

static uint32_t rest_of_page(uint32_t address) { return PAGE_SIZE - (address & PAGE_OFFSET_MASK); }

bool check_string(struct process *process, uint32_t address, uint32_t length, enum access access) {
  struct walk walk;
  for (uint32_t done = 0; done < length; done += rest_of_page(address + done)) {
    if (!walk_process(&walk, process, address + done, access))
      return process_refuse_call_in_walk(process, &walk, address + done);
  }
  return true;
}

static const void *bytes_at(const struct string *string, uint32_t offset) {
  struct walk walk;
  uint32_t address = string->address + offset;
  return string->process ? walk_process(&walk, string->process, address, ACCESS_LOAD) : (const void *)address;
}

void read_string(const struct string *string, void *to) {
  for (uint32_t done = 0, chunk; done < string->length; done += chunk) {
    chunk = min(string->length - done, rest_of_page(string->address + done));
    memcpy((char *)to + done, bytes_at(string, done), chunk);
  }
}

uint32_t copy_string(struct walk *walk, const struct string *string, struct process *receiver, uint32_t address,
                     uint32_t length) {
  uint32_t done = 0;
  while (done < length) {
    void *to = walk_process(walk, receiver, address + done, ACCESS_STORE);
    if (!to) break;
    uint32_t chunk = min(rest_of_page(string->address + done), rest_of_page(address + done));
    chunk = min(chunk, length - done);
    memcpy(to, bytes_at(string, done), chunk);
    done += chunk;
  }
  return done;
}
