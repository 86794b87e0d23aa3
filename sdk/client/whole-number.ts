import { UsageError } from '../../common/errors';

/** On the wire a fraction or a number out of range would silently become another number. */
export function requireWhole(what: string, value: number, min: number, max = 0xffffffff): void {
  if (!Number.isInteger(value) || value < min || value > max) {
    throw new UsageError(`${what} must be a whole number from ${min} to ${max}, not ${value}`);
  }
}
