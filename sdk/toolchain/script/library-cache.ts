/** Keeps what is made of the libraries between runs, for as long as no file that went into it changes. */

import { join } from 'node:path';
import { version as bundlerVersion } from 'esbuild';
import { cacheFolder } from '../../../common/cache-folder';
import { fingerprintOf } from '../../../common/code-cache/cache-file';
import { builtPath, packageRoot } from '../../../common/paths';
import { sha256 } from '../../../common/sha256';
import { readEntry, writeEntry } from './cache-entries';
import { ENGINE_PATH } from './paths';

/** Room for about ten copies of the package. */
const ALLOWANCE = { names: /^[0-9a-f]{32}/, count: 600 };

/** What makes every entry, as it was when this process loaded it. */
const RECIPE = [
  bundlerVersion,
  ...[
    ENGINE_PATH,
    ...['libraries', 'library-cache', 'function-names', 'edits', 'bytecode'].map((name) =>
      builtPath('sdk', 'toolchain', 'script', `${name}.js`),
    ),
    builtPath('sdk', 'guest', 'node', 'catalogue.js'),
    builtPath('sdk', 'guest', 'runtime', 'names.js'),
  ].map(fingerprintOf),
].join();

/** The value must be fit for JSON. */
export interface Made<Value> {
  value: Value;
  inputs: string[];
}

interface Entry<Value> extends Made<Value> {
  fingerprint: string;
}

const fingerprintFor = (inputs: string[]): string => [RECIPE, ...inputs.map(fingerprintOf)].join();

async function findOrMake<Value>(key: string, make: () => Promise<Made<Value>>): Promise<Value> {
  const path = join(
    cacheFolder(),
    'libraries',
    sha256(Buffer.from(`${packageRoot}\n${key}`)).toString('hex', 0, 16),
  );
  const stored = readEntry(path);
  const entry = stored && (JSON.parse(stored.toString()) as Entry<Value>);
  if (entry && entry.fingerprint === fingerprintFor(entry.inputs)) return entry.value;
  const made = await make();
  try {
    writeEntry(
      path,
      Buffer.from(JSON.stringify({ ...made, fingerprint: fingerprintFor(made.inputs) })),
      ALLOWANCE,
    );
  } catch {
    // The next run is only slower, and the engine's cache says why.
  }
  return made.value;
}

/** `make` is called at most once for a name, and not at all if an earlier run has left its value. */
export function cached<Value>(
  kind: string,
  make: (name: string) => Promise<Made<Value>>,
): (name: string) => Promise<Value> {
  const values = new Map<string, Promise<Value>>();
  return (name) =>
    values.get(name) ??
    values
      .set(
        name,
        findOrMake(`${kind} ${name}`, () => make(name)),
      )
      .get(name)!;
}
