import { basename, dirname, join } from 'node:path';

const parent = dirname(__dirname);

/** The folder that holds package.json, whether this file runs from its source (in tests) or from dist/. */
export const packageRoot: string = basename(parent) === 'dist' ? dirname(parent) : parent;

/** A file that the build writes: transpiled code, C headers, proto descriptors. */
export function builtPath(...parts: string[]): string {
  return join(packageRoot, 'dist', ...parts);
}

/** A file of the committed firmware. */
export function prebuiltPath(...parts: string[]): string {
  return join(packageRoot, 'firmware', 'prebuilt', ...parts);
}
