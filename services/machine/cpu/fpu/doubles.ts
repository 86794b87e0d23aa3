// Exact facts about the host's doubles, from which the FPU's rounding is worked out.

const EXPONENT_BIAS = 1023;
const SPLITTER = 2 ** 27 + 1;

const scratch = new DataView(new ArrayBuffer(8));

export function isNegative(value: number): boolean {
  return value < 0 || Object.is(value, -0);
}

/** 2^exponent, for the exponent of any normal double. */
export function powerOfTwo(exponent: number): number {
  scratch.setUint32(0, (exponent + EXPONENT_BIAS) << 20);
  scratch.setUint32(4, 0);
  return scratch.getFloat64(0);
}

/** The e for which 2^e <= |value| < 2^(e + 1). The value must be normal. */
export function exponentOf(value: number): number {
  scratch.setFloat64(0, value);
  return ((scratch.getUint16(0) >> 4) & 0x7ff) - EXPONENT_BIAS;
}

/** The value scaled into [1, 2), keeping its sign. It must be normal. */
export function significandOf(value: number): number {
  return value / powerOfTwo(exponentOf(value));
}

/** What rounding lost from `sum = a + b`, exactly (Dekker's Fast2Sum). */
export function sumError(a: number, b: number, sum: number): number {
  return Math.abs(a) >= Math.abs(b) ? b - (sum - a) : a - (sum - b);
}

/** What rounding lost from `product = a * b`, exactly (Dekker), if no part overflows or underflows. */
export function productError(a: number, b: number, product: number): number {
  const aHigh = highHalf(a);
  const bHigh = highHalf(b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

/** `target - a * b`, with the right sign, when the product is within a rounding of the target. */
export function residual(target: number, a: number, b: number): number {
  const product = a * b;
  return target - product - productError(a, b, product);
}

function highHalf(value: number): number {
  const spread = SPLITTER * value;
  return spread - (spread - value);
}
