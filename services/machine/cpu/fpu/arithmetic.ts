// The FPU's data path (MCF548x Reference Manual, chapter 6): IEEE 754 without denormals.
//
// The host rounds only to the nearest double. Each operation therefore also finds which side of
// that double the exact result lies on, which is enough to round it in any mode or precision.
import { FpException, Fpcr, FpRounding, Fpsr } from '../../../../common/definitions/mcf5485';
import {
  exponentOf,
  isNegative,
  powerOfTwo,
  productError,
  residual,
  significandOf,
  sumError,
} from './doubles';

export interface Precision {
  readonly minExponent: number;
  readonly maxExponent: number;
  /** 2 to the number of fraction bits. */
  readonly unit: number;
  readonly smallest: number;
  readonly largest: number;
}

function precision(fractionBits: number, maxExponent: number): Precision {
  const minExponent = 1 - maxExponent;
  const unit = powerOfTwo(fractionBits);
  const largest = (2 - 1 / unit) * powerOfTwo(maxExponent);
  return { minExponent, maxExponent, unit, smallest: powerOfTwo(minExponent), largest };
}

export const SINGLE = precision(23, 127);
export const DOUBLE = precision(52, 1023);

/** Between these, products and their errors stay far from the ends of the host's range. */
const MODERATE_MIN = 2 ** -400;
const MODERATE_MAX = 2 ** 400;

function isModerate(value: number): boolean {
  const magnitude = Math.abs(value);
  return magnitude > MODERATE_MIN && magnitude < MODERATE_MAX;
}

/** Zero, infinity or NaN: the host's result for these is the FPU's. */
function isSpecial(value: number): boolean {
  return value === 0 || !Number.isFinite(value);
}

/** The FPSR condition bits that describe a result. The FPU's NaN is positive. */
export function conditionOf(value: number): number {
  if (Number.isNaN(value)) return Fpsr.NAN;
  const kind = value === 0 ? Fpsr.Z : Number.isFinite(value) ? 0 : Fpsr.I;
  return isNegative(value) ? kind | Fpsr.N : kind;
}

/** The FPSR condition bits after FCMP. */
export function compare(destination: number, source: number): number {
  if (destination > source) return 0;
  if (destination < source) return Fpsr.N;
  if (destination !== source) return Fpsr.NAN;
  return isSpecial(destination) && isNegative(destination) ? Fpsr.Z | Fpsr.N : Fpsr.Z;
}

/** Computes one instruction at a time: `begin`, `accept` each operand, then one operation. */
export class FpArithmetic {
  /** The FPSR exception bits raised since `begin`. */
  exceptions = 0;
  private enables = 0;
  private mode: number = FpRounding.NEAREST;
  private precision = DOUBLE;

  /** An instruction that names no precision takes the FPCR's. */
  begin(fpcr: number, precision?: Precision): void {
    this.exceptions = 0;
    this.enables = fpcr & FpException.ALL;
    this.mode = (fpcr & Fpcr.ROUNDING) >> Fpcr.ROUNDING_SHIFT;
    this.precision = precision ?? (fpcr & Fpcr.SINGLE_PRECISION ? SINGLE : DOUBLE);
  }

  /** Notes a NaN, and turns a number that is denormal in its own format into zero. */
  accept(operand: number, format: Precision): number {
    if (Math.abs(operand) >= format.smallest || operand === 0) return operand;
    if (Number.isNaN(operand)) {
      this.exceptions |= FpException.INAN;
      return operand;
    }
    this.raiseInexactUnlessTrapped(FpException.IDE);
    return operand * 0;
  }

  move(value: number): number {
    return isSpecial(value) ? value : this.round(value, 0, 0);
  }

  add(a: number, b: number): number {
    const sum = a + b;
    if (sum === 0) return this.mode === FpRounding.MINUS ? -(-a - b) : sum;
    if (!Number.isFinite(a) || !Number.isFinite(b)) return this.special(sum, a, b);
    if (!Number.isFinite(sum)) return this.round(a / 2 + b / 2, sumError(a / 2, b / 2, a / 2 + b / 2), 1);
    if (Math.abs(sum) < DOUBLE.smallest) return this.underflow(sum < 0);
    return this.round(sum, sumError(a, b, sum), 0);
  }

  multiply(a: number, b: number): number {
    let scale = 0;
    if (!isModerate(a) || !isModerate(b)) {
      if (isSpecial(a) || isSpecial(b)) return this.special(a * b, a, b);
      scale = exponentOf(a) + exponentOf(b);
      a = significandOf(a);
      b = significandOf(b);
    }
    return this.round(a * b, productError(a, b, a * b), scale);
  }

  divide(a: number, b: number): number {
    let scale = 0;
    if (!isModerate(a) || !isModerate(b)) {
      if (b === 0 && !isSpecial(a)) this.exceptions |= FpException.DZ;
      if (isSpecial(a) || isSpecial(b)) return this.special(a / b, a, b);
      scale = exponentOf(a) - exponentOf(b);
      a = significandOf(a);
      b = significandOf(b);
    }
    return this.round(a / b, residual(a, a / b, b) * Math.sign(b), scale);
  }

  squareRoot(value: number): number {
    if (isSpecial(value) || value < 0) return this.special(Math.sqrt(value), value, value);
    const scale = exponentOf(value) >> 1;
    const reduced = value / powerOfTwo(2 * scale);
    const root = Math.sqrt(reduced);
    return this.round(root, residual(reduced, root, root), scale);
  }

  /** FINT rounds in the current mode, FINTRZ towards zero. */
  integerPart(value: number, towardsZero: boolean): number {
    return this.move(this.roundToInteger(value, towardsZero ? FpRounding.ZERO : this.mode));
  }

  /** Converts for a store of `bits` bits, saturating. A NaN gives all ones. */
  toInteger(value: number, bits: number): number {
    const before = this.exceptions;
    const rounded = this.roundToInteger(value, this.mode);
    const limit = (1 << (bits - 1)) >>> 0;
    if (rounded >= -limit && rounded < limit) return rounded | 0;
    this.exceptions = before | FpException.OPERR;
    if (Number.isNaN(value)) return -1;
    return value < 0 ? -limit : limit - 1;
  }

  /** A NaN made from operands that were numbers is an operand error. */
  private special(result: number, a: number, b: number): number {
    if (Number.isNaN(result) && !Number.isNaN(a) && !Number.isNaN(b)) this.exceptions |= FpException.OPERR;
    return result;
  }

  private roundToInteger(value: number, mode: number): number {
    const magnitude = Math.abs(value);
    const floor = Math.floor(magnitude);
    if (!(floor < magnitude)) return value;
    this.exceptions |= FpException.INEX;
    const rounded = roundsUp(mode, value < 0, floor, magnitude - floor - 0.5) ? floor + 1 : floor;
    return value < 0 ? -rounded : rounded;
  }

  /**
   * Rounds `(nearest + error) * 2^scale`, where `nearest` is the normal double nearest to the sum.
   * Only the sign of `error` matters.
   */
  private round(nearest: number, error: number, scale: number): number {
    if (this.mode === FpRounding.NEAREST && this.precision === DOUBLE && scale === 0 && isModerate(nearest)) {
      if (error !== 0) this.exceptions |= FpException.INEX;
      return nearest;
    }
    const { unit, minExponent, maxExponent } = this.precision;
    const negative = nearest < 0;
    const excess = negative ? -error : error;
    let exponent = exponentOf(nearest) + scale;
    let significand = Math.abs(significandOf(nearest));
    if (significand === 1 && excess < 0) {
      significand = 2;
      exponent--;
    }
    if (exponent < minExponent) return this.underflow(negative);

    // In units of the last place, the exact result lies at or above `kept` and below `kept + 1`.
    const scaled = significand * unit;
    let kept = excess < 0 ? Math.ceil(scaled) - 1 : Math.floor(scaled);
    if (excess !== 0 || kept !== scaled) {
      this.exceptions |= FpException.INEX;
      if (roundsUp(this.mode, negative, kept, scaled - kept - 0.5 || excess)) kept++;
    }
    if (exponent + (kept === 2 * unit ? 1 : 0) > maxExponent) return this.overflow(negative);
    return ((negative ? -kept : kept) / unit) * powerOfTwo(exponent);
  }

  private underflow(negative: boolean): number {
    this.raiseInexactUnlessTrapped(FpException.UNFL);
    const magnitude = roundsAway(this.mode, negative) ? this.precision.smallest : 0;
    return negative ? -magnitude : magnitude;
  }

  private overflow(negative: boolean): number {
    this.exceptions |= FpException.OVFL | FpException.INEX;
    const toInfinity = this.mode === FpRounding.NEAREST || roundsAway(this.mode, negative);
    const magnitude = toInfinity ? Infinity : this.precision.largest;
    return negative ? -magnitude : magnitude;
  }

  /** A handler for these exceptions decides for itself whether its result is exact. */
  private raiseInexactUnlessTrapped(exception: number): void {
    this.exceptions |= this.enables & exception ? exception : exception | FpException.INEX;
  }
}

function roundsAway(mode: number, negative: boolean): boolean {
  return mode === (negative ? FpRounding.MINUS : FpRounding.PLUS);
}

/** For a magnitude strictly between `floor` and `floor + 1`; `pastHalf` is 0 on the midpoint. */
function roundsUp(mode: number, negative: boolean, floor: number, pastHalf: number): boolean {
  if (mode !== FpRounding.NEAREST) return roundsAway(mode, negative);
  return pastHalf === 0 ? floor % 2 === 1 : pastHalf > 0;
}
