KERNEL_OBJECTS := $(call objects,$(wildcard kernel/*.c kernel/*/*.c kernel/*/*.S))
$(KERNEL_OBJECTS): kernel/build.mk

# The kernel never uses the FPU, which holds a process's registers.
$(KERNEL_OBJECTS): CFLAGS += -msoft-float -malign-int -fno-strict-aliasing
# These two passes cost more instructions on ColdFire than they save.
$(KERNEL_OBJECTS): CFLAGS += -fno-tree-slsr -fno-ivopts
# Otherwise `|` starts a comment.
$(KERNEL_OBJECTS): ASFLAGS += -Wa,--bitwise-or

prebuilt/kernel.elf: build/kernel/kernel.ld $(KERNEL_OBJECTS)
	$(CC) $(LDFLAGS) -Wl,--no-warn-rwx-segments -T $^ -o $@

PREBUILT += prebuilt/kernel.elf
