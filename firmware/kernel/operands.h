/* The capabilities and strings that a system call names in a process's registers and memory. */
#ifndef KERNEL_OPERANDS_H
#define KERNEL_OPERANDS_H

#include "kernel/space/walk.h"

INLINE bool is_register(caploc_t location) { return !(location & ~CAP_REG(COYOTOS_CAP_REGISTERS - 1)); }

INLINE struct cap *register_at(struct process *process, caploc_t location) {
  return (struct cap *)((char *)process->registers + location * (sizeof(struct cap) / CAP_REG(1)));
}

/* These serve the process that is making a call. When one fails it has faulted that call. */
bool check_memory_location(struct process *process, caploc_t location);
bool read_cap_from_memory(struct process *process, caploc_t location, struct cap *to);
bool check_string(struct process *process, uint32_t address, uint32_t length, enum access access);

INLINE bool check_location(struct process *process, caploc_t location) {
  return is_register(location) || check_memory_location(process, location);
}

INLINE bool read_cap(struct process *process, caploc_t location, struct cap *to) {
  if (UNLIKELY(!is_register(location))) return read_cap_from_memory(process, location, to);
  *to = *register_at(process, location);
  return true;
}

/* The slot to store to at a checked location, or NULL with the fault in `walk`. */
INLINE struct cap *cap_destination(struct walk *walk, struct process *process, caploc_t location) {
  extern struct cap discarded_cap;
  if (UNLIKELY(location & 1)) return walk_process(walk, process, location - 1, ACCESS_STORE_CAP);
  return location == CAP_NULL ? &discarded_cap : register_at(process, location);
}

/* A checked string of a process, or with no process the kernel's own. */
struct string {
  struct process *process;
  uint32_t address, length;
};

/* Copies into the kernel. */
void read_string(const struct string *string, void *to);
/* Copies `length` bytes and returns how many arrived. If fewer, the fault is in `walk`. */
uint32_t copy_string(struct walk *walk, const struct string *string, struct process *receiver, uint32_t address,
                     uint32_t length);

#endif
