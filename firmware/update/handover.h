/* What the boot ROM leaves at the start of the system SRAM. Once the latch is closed nobody can read the keys in
 * the boot flash. Boot ROMs are never updated, so fields may only be added at the end. */
#ifndef UPDATE_HANDOVER_H
#define UPDATE_HANDOVER_H

#include "verify/rsa.h"

typedef struct {
  uint32_t version; /* of the release that was booted */
  uint32_t key_sequence, key_count;
  RsaNumber root, keys[KEY_UPDATE_MAX_KEYS];
} Handover;

#endif
