/** Pieces of GNU assembler syntax. */
import { A0, SP } from './registers';

export const hex = (value: number): string => `0x${(value >>> 0).toString(16)}`;

export function registerName(index: number): string {
  if (index === SP) return '%sp';
  return index < A0 ? `%d${index}` : `%a${index - A0}`;
}

/** For example `%d2-%d4/%a2`. */
export function registerList(list: number): string {
  const runs: string[] = [];
  const listed = (index: number): boolean => (list & (1 << index)) !== 0;
  for (let first = 0; first < 16; first++) {
    if (!listed(first)) continue;
    let last = first;
    while (last % 8 !== 7 && listed(last + 1)) last++;
    runs.push(last === first ? registerName(first) : `${registerName(first)}-${registerName(last)}`);
    first = last;
  }
  return runs.join('/') || '#0';
}
