/** The WebAssembly specification's tests, run as processes on the board. docs/webassembly.md says where to get them. */
import { existsSync, readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { packageRoot } from '../../common/paths';
import { startPrivateLab } from '../../sdk/local-lab/private-lab';
import type { Case } from '../suite';
import { type Verdict, judgeScript } from '../wasm/judge';
import { lackingModuleTools } from '../wasm/tools';

const folder = resolve(process.env.COYLAB_WASM_SPEC || join(packageRoot, '.cache', 'wasm-spec'));

function scripts(): string[] {
  return existsSync(folder) ? readdirSync(folder).filter((name) => name.endsWith('.wast')) : [];
}

export function lacks(): string | undefined {
  if (scripts().length > 0) return lackingModuleTools();
  return (
    'the .wast files of WebAssembly/testsuite that docs/webassembly.md lists: ' +
    `put them in ${folder}, or name their folder in COYLAB_WASM_SPEC`
  );
}

function caseOf(file: string, { line, problem }: Verdict): Case {
  return {
    name: `${file}:${line}`,
    check() {
      if (problem) throw new Error(problem);
    },
  };
}

/** Prints the lines that each documented difference accounts for. */
function listExceptions(verdicts: Map<string, Verdict[]>): void {
  const reasons = new Set([...verdicts.values()].flat().flatMap(({ exception }) => exception ?? []));
  for (const reason of reasons) {
    const places = [...verdicts]
      .map(([file, all]) => ({
        file,
        lines: all.filter(({ exception }) => exception === reason).map(({ line }) => line),
      }))
      .filter(({ lines }) => lines.length > 0);
    const count = places.reduce((sum, { lines }) => sum + lines.length, 0);
    console.log(`wasm-spec: ${count} assertions are exceptions, because ${reason}`);
    for (const { file, lines } of places) console.log(`  ${file} (${lines.length}): ${lines.join(' ')}`);
  }
}

export async function cases(): Promise<Case[]> {
  const verdicts = new Map<string, Verdict[]>();
  // One test grows a memory to 50 MiB, which is more than a tester gets by default.
  const { lab } = await startPrivateLab({ settings: { COYLAB_QUOTA_MEMORY_MIB: '64' } });
  try {
    for (const file of scripts()) {
      verdicts.set(file, await judgeScript(lab, join(folder, file)));
    }
  } finally {
    await lab.close();
  }
  listExceptions(verdicts);
  return [...verdicts].flatMap(([file, all]) =>
    all.filter(({ exception }) => !exception).map((verdict) => caseOf(file, verdict)),
  );
}
