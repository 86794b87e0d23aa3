/* Reading an ELF file's program headers. common/elf/program.ts applies the same rules, to explain a refusal. */
#include <string.h>

#include "image.h"

#define TYPE_EXECUTABLE 2
#define MACHINE_68K 4
#define COLDFIRE_ISA_MASK 0x0f
#define SEGMENT_LOAD 1

/* The magic number, then 32 bits and big-endian. */
static const char identity[] = {0x7f, 'E', 'L', 'F', 1, 2};

struct __attribute__((packed)) file_header {
  char identity[16];
  uint16_t type, machine;
  uint32_t version, entry, segment_table, section_table, flags;
  uint16_t header_bytes, segment_header_bytes, segment_count, sections[3];
};

struct __attribute__((packed)) segment_header {
  uint32_t type, offset, address, physical_address, file_bytes, memory_bytes, flags, alignment;
};

static bool lies_in(const struct segment *segment, uint32_t base, uint32_t end) {
  return segment->address >= base && segment->address < end && segment->memory_bytes <= end - segment->address;
}

static bool share_a_page(const struct segment *a, const struct segment *b) {
  return PAGE_OF(a->address) < b->address + b->memory_bytes && PAGE_OF(b->address) < a->address + a->memory_bytes;
}

int coy_image_add(struct image *image, const struct segment *segment) {
  if (image->count == PROGRAM_LIMIT_MAX_SEGMENTS) return LOAD_ERROR_TOO_MANY_SEGMENTS;
  if (segment->memory_bytes == 0 || segment->file_bytes > segment->memory_bytes) return LOAD_ERROR_BAD_ELF;
  if (segment->file_bytes > MEMORY_MAP_SDRAM_SIZE) return LOAD_ERROR_OVER_QUOTA;
  if (!lies_in(segment, LAYOUT_IMAGE_BASE, LAYOUT_IMAGE_END) && !lies_in(segment, LAYOUT_ARENA_BASE, LAYOUT_ARENA_END))
    return LOAD_ERROR_BAD_ADDRESS;
  for (unsigned index = 0; index < image->count; index++)
    if (share_a_page(segment, &image->segments[index])) return LOAD_ERROR_BAD_ADDRESS;
  image->segments[image->count++] = *segment;
  return 0;
}

int coy_image_check_entry(const struct image *image) {
  FOR_EACH_SEGMENT(segment, image)
    if (segment->flags & SEGMENT_EXECUTE && image->entry - segment->address < segment->memory_bytes) return 0;
  return LOAD_ERROR_BAD_ENTRY;
}

int coy_elf_parse(const void *head, size_t size, struct elf_image *elf) {
  const struct file_header *file = head;
  if (size < sizeof *file || memcmp(file->identity, identity, sizeof identity) != 0 || file->type != TYPE_EXECUTABLE ||
      file->machine != MACHINE_68K || !(file->flags & COLDFIRE_ISA_MASK) ||
      file->segment_header_bytes != sizeof(struct segment_header) || file->segment_table > size ||
      file->segment_count * sizeof(struct segment_header) > size - file->segment_table)
    return LOAD_ERROR_BAD_ELF;

  elf->image.entry = file->entry;
  elf->image.count = 0;
  const struct segment_header *header = (const void *)((const char *)head + file->segment_table);
  for (unsigned left = file->segment_count; left; left--, header++) {
    if (header->type != SEGMENT_LOAD || header->memory_bytes == 0) continue;
    struct segment segment = {header->address, header->memory_bytes, header->file_bytes, header->flags};
    int error = coy_image_add(&elf->image, &segment);
    if (error) return error;
    elf->file_offsets[elf->image.count - 1] = header->offset;
  }
  return coy_image_check_entry(&elf->image);
}
