/** Writes the binary form of a WebAssembly module that imports the core's memory. */
import type { Body } from './body';
import { byte, type Code, unsignedLeb } from './expressions';

/** Every function takes up to five 32-bit integers and returns one; its type's number is how many. */
const MAX_PARAMETERS = 5;
const MAX_KEPT = { MODULES: 2000, BYTES: 8 * 2 ** 20 };

const Section = { CUSTOM: 0, TYPE: 1, IMPORT: 2, FUNCTION: 3, TABLE: 4, EXPORT: 7, ELEMENT: 9, CODE: 10 };
/** A part of the custom section of names. */
const FUNCTION_NAMES = 1;
const Kind = { FUNCTION: '\x00', TABLE: '\x01', MEMORY: '\x02' };

export interface FunctionDefinition {
  parameters: number;
  body: Body;
  /** Exports it under this name, which profilers also show. */
  name?: string;
}

export interface ModuleDefinition {
  /** Imported from `host`, and numbered before the module's own functions. */
  imports?: readonly { name: string; parameters: number }[];
  functions: readonly FunctionDefinition[];
  /** Exported tables. `functions` fills one from its start. */
  tables?: readonly { name: string; size: number; functions?: readonly number[] }[];
}

const sized = (content: Code): Code => unsignedLeb(content.length) + content;
const vector = (items: readonly Code[]): Code => unsignedLeb(items.length) + items.join('');
const section = (id: number, items: readonly Code[]): Code => byte(id) + sized(vector(items));

const TYPES = section(
  Section.TYPE,
  Array.from({ length: MAX_PARAMETERS + 1 }, (_, count) => '\x60' + sized('\x7f'.repeat(count)) + '\x01\x7f'),
);

/** The latest modules by their bytes, oldest first. */
const kept = new Map<Code, WebAssembly.Module>();
let keptBytes = 0;

/** V8 keeps optimised code with its module, so a new chip runs the same code at full speed at once. */
function moduleOf(binary: Code): WebAssembly.Module {
  const module = kept.get(binary) ?? new WebAssembly.Module(Buffer.from(binary, 'latin1'));
  if (!kept.delete(binary)) keptBytes += binary.length;
  kept.set(binary, module);
  for (const oldest of kept.keys()) {
    if (keptBytes <= MAX_KEPT.BYTES && kept.size <= MAX_KEPT.MODULES) break;
    kept.delete(oldest);
    keptBytes -= oldest.length;
  }
  return module;
}

export function compileModule({
  imports = [],
  functions,
  tables = [],
}: ModuleDefinition): WebAssembly.Module {
  const bodies = functions.map(({ body }) => body.finish());
  const indexOf = (own: number): Code => unsignedLeb(imports.length + own);
  const hints = bodies.flatMap(({ unlikely }, index) =>
    unlikely.length > 0 ? [indexOf(index) + vector(unlikely.map((at) => unsignedLeb(at) + '\x01\x00'))] : [],
  );
  const names = functions.flatMap(({ name }, index) => (name ? [indexOf(index) + sized(name)] : []));
  const binary = [
    '\x00asm\x01\x00\x00\x00',
    TYPES,
    section(Section.IMPORT, [
      sized('host') + sized('memory') + Kind.MEMORY + '\x00\x01',
      ...imports.map(
        ({ name, parameters }) => sized('host') + sized(name) + Kind.FUNCTION + byte(parameters),
      ),
    ]),
    section(
      Section.FUNCTION,
      functions.map(({ parameters }) => byte(parameters)),
    ),
    section(
      Section.TABLE,
      tables.map(({ size }) => '\x70\x01' + unsignedLeb(size) + unsignedLeb(size)),
    ),
    section(Section.EXPORT, [
      ...functions.flatMap(({ name }, index) => (name ? [sized(name) + Kind.FUNCTION + indexOf(index)] : [])),
      ...tables.map(({ name }, index) => sized(name) + Kind.TABLE + byte(index)),
    ]),
    section(
      Section.ELEMENT,
      tables.map(
        (table, index) =>
          `\x02${byte(index)}\x41\x00\x0b\x00${vector((table.functions ?? []).map(unsignedLeb))}`,
      ),
    ),
    byte(Section.CUSTOM) + sized(sized('metadata.code.branch_hint') + vector(hints)),
    section(
      Section.CODE,
      bodies.map(({ code }) => sized(code)),
    ),
    byte(Section.CUSTOM) + sized(sized('name') + section(FUNCTION_NAMES, names)),
  ];
  return moduleOf(binary.join(''));
}
