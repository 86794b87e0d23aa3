/* The keys in the boot flash. Only the boot ROM can reach them, and it only appends, so a retired key stays retired
 * whatever happens to the code flash. */
#ifndef BOOTROM_KEY_LOG_H
#define BOOTROM_KEY_LOG_H

#include "verify/release.h"

Keyring key_log_read(void);

/* Makes this keyring the one in force for good. A power cut leaves either it or the one before. */
bool key_log_append(const Keyring *keyring);

#endif
