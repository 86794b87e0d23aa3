/** `npm run bench [-- SUITE...]`: runs the suites in bench/suites and prints their tables as Markdown. */
import { readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { cpus } from 'node:os';
import { basename, join } from 'node:path';
import { messageOf } from '../common/errors';
import type { Suite, Table } from './suite';

const load = createRequire(__filename);
const folder = join(__dirname, 'suites');

function markdown({ title, method, columns, rows }: Table): string {
  const cell = (value: string | number): string =>
    typeof value === 'number' ? value.toLocaleString('en-US') : value;
  const line = (cells: (string | number)[]): string => `| ${cells.map(cell).join(' | ')} |`;
  return [
    `## ${title}`,
    '',
    method,
    '',
    line(columns),
    line(columns.map(() => '---')),
    ...rows.map(line),
    '',
  ].join('\n');
}

async function main(asked: string[]): Promise<number> {
  const suites = readdirSync(folder).map((file) => basename(file, '.js'));
  const unknown = asked.filter((name) => !suites.includes(name));
  if (unknown.length > 0) {
    console.error(`bench: no suite named ${unknown.join(', ')}; the suites are ${suites.join(', ')}`);
    return 2;
  }
  console.log(`Node ${process.version} on ${cpus().length} cores of ${cpus()[0].model}.\n`);
  let status = 0;
  for (const name of asked.length > 0 ? asked : suites) {
    console.error(`bench: running ${name}`);
    try {
      for (const table of await (load(join(folder, name)) as Suite).run()) console.log(markdown(table));
    } catch (error) {
      console.error(`bench: ${name} failed: ${messageOf(error)}`);
      status = 1;
    }
  }
  return status;
}

void main(process.argv.slice(2)).then((status) => (process.exitCode = status));
