#include <float.h>
#include <math.h>
#include <stdint.h>

#define FRACTION_BITS (DBL_MANT_DIG - 1)
#define EXPONENT_BIAS (DBL_MAX_EXP - 1)
/* Scaling by more than this takes any number out of range. */
#define WIDEST_SCALE (DBL_MAX_EXP - DBL_MIN_EXP + DBL_MANT_DIG + 1)

union number {
  double value;
  struct {
    uint64_t sign : 1, exponent : 11, fraction : FRACTION_BITS;
  };
};

#define FPU(instruction, operand)                                        \
  ({                                                                     \
    double result_;                                                      \
    __asm__(instruction " %1,%0" : "=f"(result_) : "f"(operand) : "cc"); \
    result_;                                                             \
  })

double fabs(double x) { return copysign(x, 1); }
double sqrt(double x) { return FPU("fdsqrt.d", x); }
double rint(double x) { return FPU("fint.d", x); }
double trunc(double x) { return FPU("fintrz.d", x); }
double floor(double x) { return trunc(x) > x ? trunc(x) - 1 : trunc(x); }
double ceil(double x) { return trunc(x) < x ? trunc(x) + 1 : trunc(x); }
double round(double x) { return fabs(x - trunc(x)) >= 0.5 ? trunc(x) + copysign(1, x) : trunc(x); }
long lround(double x) { return round(x); }
double fmax(double x, double y) { return x > y || isnan(y) ? x : y; }
double fmin(double x, double y) { return x < y || isnan(y) ? x : y; }

double copysign(double magnitude, double sign) {
  union number number = {magnitude};
  number.sign = (union number){sign}.sign;
  return number.value;
}

double modf(double x, double *whole) {
  *whole = trunc(x);
  return copysign(isinf(x) ? 0 : x - *whole, x);
}

double frexp(double x, int *exponent) {
  union number number = {x};
  *exponent = 0;
  if (!isnormal(x)) return x;
  *exponent = number.exponent - (EXPONENT_BIAS - 1);
  number.exponent = EXPONENT_BIAS - 1;
  return number.value;
}

double ldexp(double x, int exponent) {
  if (exponent > WIDEST_SCALE) exponent = WIDEST_SCALE;
  if (exponent < -WIDEST_SCALE) exponent = -WIDEST_SCALE;
  /* A third of the widest scale is itself a double. */
  for (int steps = 3; steps; steps--) {
    int step = exponent / steps;
    x *= (union number){.exponent = EXPONENT_BIAS + step}.value;
    exponent -= step;
  }
  return x;
}

/* Long division. Each subtraction is exact, as its operands are within a factor of two. */
double fmod(double x, double y) {
  if (!isfinite(x) || isnan(y) || y == 0) return NAN;
  double rest = fabs(x), divisor = fabs(y);
  while (rest >= divisor) {
    union number multiple = {divisor};
    multiple.exponent = (union number){rest}.exponent;
    if (multiple.value > rest) multiple.exponent--;
    rest -= multiple.value;
  }
  return copysign(rest, x);
}

/* A double has more than twice a float's digits, so even the square root may be rounded twice. */
float fabsf(float x) { return fabs(x); }
float sqrtf(float x) { return sqrt(x); }
float ceilf(float x) { return ceil(x); }
float floorf(float x) { return floor(x); }
float rintf(float x) { return rint(x); }
float roundf(float x) { return round(x); }
float truncf(float x) { return trunc(x); }
float copysignf(float magnitude, float sign) { return copysign(magnitude, sign); }
float fmaxf(float x, float y) { return fmax(x, y); }
float fminf(float x, float y) { return fmin(x, y); }
float fmodf(float x, float y) { return fmod(x, y); }
long lroundf(float x) { return lround(x); }
