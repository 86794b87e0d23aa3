PREBUILT += prebuilt/bootrom.bin prebuilt/bootrom.elf

# Otherwise the assembler takes | as the start of a comment.
build/bootrom/%.o: ASFLAGS += -Wa,--bitwise-or

# Otherwise the compiler turns memcpy's loop into a call of memcpy.
build/bootrom/memory.o: CFLAGS += -fno-tree-loop-distribute-patterns

# The ELF file is kept for its symbols, which a debugger needs.
prebuilt/bootrom.elf: build/bootrom/bootrom.ld $(call objects,$(wildcard bootrom/*.[cS] verify/*.c update/*.c))
	$(CC) $(LDFLAGS) -Wl,--nmagic -T $^ -o $@

prebuilt/bootrom.bin: prebuilt/bootrom.elf
	$(OBJCOPY) -O binary $< $@
