/* Drives the code flash with the Intel command set. Each call leaves it readable, with its blocks locked. */
#ifndef UPDATE_CODE_FLASH_H
#define UPDATE_CODE_FLASH_H

#include <stdbool.h>
#include <stdint.h>

bool code_flash_erase(uint32_t block_offset);

/* The range is of whole 16-bit words inside one block. Succeeds only if the data reads back. */
bool code_flash_program(uint32_t offset, const void *data, uint32_t size);

/* `size` is a multiple of 4. */
void code_flash_read(uint32_t offset, void *data, uint32_t size);

#endif
