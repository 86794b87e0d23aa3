/* How a host program and a WebAssembly module call each other, in GCC's own calling convention.
 *
 * Each binding leaves two symbols in the host's ELF file: the function or pointer, and its signature. The
 * compiler finds them by name and refuses a module whose types differ. Parameters and results are
 * (u)int32_t, (u)int64_t, float or double; there may be up to ten parameters, or `void`.
 */
#ifndef WASM_BINDING_H
#define WASM_BINDING_H

#include <stdint.h>

/* Defines the function that the module imports as module.name:
 *
 *     WASM_IMPORT(int32_t, env, add, int32_t a, int32_t b) { return a + b; }
 */
#define WASM_IMPORT(result, module, name, ...)                                                 \
  WASM_SIGNATURE(import_##module##_##name, "import." #module "." #name, result, __VA_ARGS__);  \
  __attribute__((used, retain))                                                                \
  result wasm_import_##module##_##name(__VA_ARGS__) __asm__("wasm.import." #module "." #name); \
  result wasm_import_##module##_##name(__VA_ARGS__)

/* Declares the module's export `name`, to be called as wasm_name(...). It may stand in a header.
 * Only the exports that a host calls, and what they reach, are compiled.
 *
 *     WASM_EXPORT(int32_t, malloc, uint32_t size);
 */
#define WASM_EXPORT(result, name, ...)                                 \
  WASM_SIGNATURE(export_##name, "export." #name, result, __VA_ARGS__); \
  __attribute__((weak, section(".data.wasm.export." #name)))           \
  result (*wasm_##name)(__VA_ARGS__) __asm__("wasm.export." #name)

/* A signature is a string of one letter for the result, then one for each parameter. */
#define WASM_SIGNATURE(id, symbol, result, ...)                                                              \
  __attribute__((weak, used, retain)) const char wasm_signature_##id[] __asm__("wasm.signature." symbol) = { \
      WASM_LETTER(result), WASM_LETTERS(__VA_ARGS__), 0}

#define WASM_LETTER(parameter)                    \
  _Generic((void (*)(parameter))0, void (*)(void) \
           : 'v', void (*)(int32_t)               \
           : 'i', void (*)(uint32_t)              \
           : 'i', void (*)(int64_t)               \
           : 'I', void (*)(uint64_t)              \
           : 'I', void (*)(float)                 \
           : 'f', void (*)(double)                \
           : 'F')

#define WASM_LETTERS(...) WASM_TEN_LETTERS(__VA_ARGS__, void, void, void, void, void, void, void, void, void, void)
#define WASM_TEN_LETTERS(a, b, c, d, e, f, g, h, i, j, ...)                                                       \
  WASM_LETTER(a), WASM_LETTER(b), WASM_LETTER(c), WASM_LETTER(d), WASM_LETTER(e), WASM_LETTER(f), WASM_LETTER(g), \
      WASM_LETTER(h), WASM_LETTER(i), WASM_LETTER(j)

#endif
