include libc/program.mk wasm-runtime/host.mk

PREBUILT += prebuilt/wasi-host.elf

$(eval $(call program,prebuilt/wasi-host.elf,wasm-runtime/command/main.c $(WASM_RUNTIME) $(WASI)))
