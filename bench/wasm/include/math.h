/* What wasm2c's output takes from a C library's math.h, as FPU instructions. */
#define NAN __builtin_nanf("")
#define INFINITY __builtin_inff()
#define isnan __builtin_isnan
#define signbit __builtin_signbit
#define fabs __builtin_fabs
#define fabsf __builtin_fabsf
#define copysign __builtin_copysign
#define copysignf __builtin_copysignf

#define FPU_FUNCTION(name, instruction)       \
  static inline double name(double x) {       \
    __asm__(instruction " %0, %0" : "+f"(x)); \
    return x;                                 \
  }

FPU_FUNCTION(sqrt, "fdsqrt.d")
FPU_FUNCTION(trunc, "fintrz.d")
FPU_FUNCTION(nearbyint, "fint.d")

static inline double floor(double x) { return trunc(x) > x ? trunc(x) - 1 : trunc(x); }
static inline double ceil(double x) { return trunc(x) < x ? trunc(x) + 1 : trunc(x); }

#define sqrtf sqrt
#define truncf trunc
#define nearbyintf nearbyint
#define floorf floor
#define ceilf ceil
