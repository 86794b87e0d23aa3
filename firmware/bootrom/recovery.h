#ifndef BOOTROM_RECOVERY_H
#define BOOTROM_RECOVERY_H

#include "verify/release.h"

/* Installs signed releases from the link into this slot, or EITHER_SLOT, until the host resets the board. */
_Noreturn void recover(const Keyring *sealed, uint32_t slot);

#endif
