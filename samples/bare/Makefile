# Programs for the chip alone. Build them with `make`, then: coylab bare build/identify-cpu.elf
OUT ?= build
CC = m68k-linux-gnu-gcc
# The compiler's own libraries hold 68020 code, so none is linked.
CFLAGS = -mcpu=5485 -O2 -g -Wall -Wextra -Werror -ffreestanding -nostdlib -static -I../../dist/include
LDFLAGS = -Wl,-Ttext-segment=0x10000,--build-id=none,-z,noexecstack

SAMPLES = identify-cpu cache-aliases no-kernel-stack

all: $(SAMPLES:%=$(OUT)/%.elf)

$(OUT)/%.elf: %.c start.S bare.h
	mkdir -p $(OUT)
	$(CC) $(CFLAGS) $(LDFLAGS) start.S $< -o $@
