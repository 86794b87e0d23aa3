/** Turns each file of common/definitions into a header that C and assembly can include. */
import { existsSync, mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, join } from 'node:path';
import { builtPath } from '../../common/paths';
import { sourcesUnder, whenChanged } from '../stale';

const load = createRequire(__filename);

function macroName(path: string[]): string {
  return path
    .map((part) =>
      part
        .replace(/([a-z0-9])([A-Z][a-z])/g, '$1_$2')
        .replace(/([a-z])([A-Z])/g, '$1_$2')
        .toUpperCase(),
    )
    .join('_');
}

/** No suffixes, because the assembler reads these too. Bit 31 arrives negative from JavaScript's shifts. */
function literal(value: unknown): string | undefined {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'bigint') return `0x${value.toString(16)}`;
  if (typeof value !== 'number' || !Number.isInteger(value)) return undefined;
  if (value < 0 && value >= -0xffff) return `(${value})`;
  return value >= 0 && value < 10 ? String(value) : `0x${(value < 0 ? value >>> 0 : value).toString(16)}`;
}

/** The doc comment of each declaration and property in a source file, by its dotted path. */
function docComments(file: string): Map<string, string> {
  const ts = load('typescript') as typeof import('typescript');
  const comments = new Map<string, string>();
  const visit = (node: import('typescript').Node, path: string[]): void => {
    if (ts.isVariableDeclaration(node) || ts.isPropertyAssignment(node)) {
      path = [...path, node.name.getText()];
      const text = ts.getTextOfJSDocComment(ts.getJSDocCommentsAndTags(node).at(-1)?.comment);
      if (text) comments.set(path.join('.'), text);
    }
    node.forEachChild((child) => visit(child, path));
  };
  visit(ts.createSourceFile(file, readFileSync(file, 'utf8'), ts.ScriptTarget.Latest, true), []);
  return comments;
}

function defines(value: unknown, path: string[], comments: Map<string, string>): string[] {
  const text = literal(value);
  const isGroup = typeof value === 'object' && value !== null && !Array.isArray(value);
  const lines = isGroup
    ? Object.entries(value).flatMap(([key, member]) => defines(member, [...path, key], comments))
    : text === undefined
      ? []
      : [`#define ${macroName(path)} ${text}`];
  if (lines.length === 0) return [];
  const comment = comments.get(path.join('.'))?.replaceAll('/*', '/ *').replaceAll('\n', '\n * ');
  return [...(path.length === 1 ? [''] : []), ...(comment ? [`/* ${comment} */`] : []), ...lines];
}

function header(source: string): string {
  const name = basename(source, '.ts');
  const guard = `COYOTOS_DEFS_${name.toUpperCase().replaceAll('-', '_')}_H`;
  const body = defines(load(builtPath('common', 'definitions', `${name}.js`)), [], docComments(source));
  return [
    `/* Generated from common/definitions/${name}.ts. */`,
    `#ifndef ${guard}`,
    `#define ${guard}`,
    ...body,
    '',
    '#endif',
    '',
  ].join('\n');
}

export async function run(): Promise<void> {
  const sources = sourcesUnder('common/definitions', '.ts');
  await whenChanged('c-headers', [__filename, ...sources], () => {
    const folder = builtPath('include', 'coyotos', 'defs');
    mkdirSync(folder, { recursive: true });
    const headers = new Map(sources.map((source) => [`${basename(source, '.ts')}.h`, header(source)]));
    for (const name of readdirSync(folder)) if (!headers.has(name)) rmSync(join(folder, name));
    for (const [name, text] of headers) {
      // An unchanged header keeps its date, so that make rebuilds only what it must.
      const file = join(folder, name);
      if (!existsSync(file) || readFileSync(file, 'utf8') !== text) writeFileSync(file, text);
    }
  });
}
