/** `npm run conformance [-- SUITE...]`: runs the files of conformance/suites, or those named. */
import { readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { messageOf } from '../common/errors';
import type { Case, Suite } from './suite';

const suiteFolder = join(__dirname, 'suites');
const jobs = Number(process.env.JOBS) || availableParallelism();

type Verdict = 'passed' | 'failed' | 'known';
type Tally = Record<Verdict, number>;

async function judge(suite: string, testCase: Case): Promise<Verdict> {
  const { name, knownDifference } = testCase;
  let problem: string | undefined;
  try {
    await testCase.check();
  } catch (error) {
    problem = messageOf(error);
  }
  if (knownDifference === undefined) {
    if (problem === undefined) return 'passed';
  } else if (problem !== undefined) {
    console.log(`known ${suite}: ${name}: ${knownDifference}`);
    return 'known';
  }
  console.log(`FAILED ${suite}: ${name}: ${problem ?? 'it passed, but is listed as a known difference'}`);
  return 'failed';
}

/** Gives nothing for a suite that is skipped. One that was asked for by name fails instead. */
async function runSuite(name: string, isRequired: boolean): Promise<Tally | undefined> {
  const tally = { passed: 0, failed: 0, known: 0 };
  let waiting: Case[];
  try {
    const suite = createRequire(__filename)(join(suiteFolder, name)) as Suite;
    const lacking = suite.lacks?.();
    if (lacking && isRequired) throw new Error(`it needs ${lacking}`);
    if (lacking) return void console.log(`${name}: skipped, because it needs ${lacking}`);
    waiting = [...(await suite.cases())];
    if (waiting.length === 0) throw new Error('it has no cases');
  } catch (error) {
    console.log(`FAILED ${name}: ${messageOf(error)}`);
    return { ...tally, failed: 1 };
  }
  const work = async (): Promise<void> => {
    for (let next; (next = waiting.shift());) tally[await judge(name, next)]++;
  };
  await Promise.all(Array.from({ length: jobs }, work));
  return tally;
}

async function main(): Promise<number> {
  const available = readdirSync(suiteFolder).flatMap((file) => /^(.+)\.js$/.exec(file)?.[1] ?? []);
  const named = process.argv.slice(2);
  const wanted = named.length > 0 ? named : available;
  const unknown = wanted.find((name) => !available.includes(name));
  if (unknown !== undefined) {
    console.error(`there is no suite "${unknown}"; choose from ${available.join(', ')}`);
    return 2;
  }
  let failures = 0;
  for (const name of wanted) {
    const tally = await runSuite(name, named.length > 0);
    if (!tally) continue;
    const { passed, failed, known } = tally;
    console.log(`${name}: ${passed} passed, ${failed} failed${known ? `, ${known} known differences` : ''}`);
    failures += failed;
  }
  return failures === 0 ? 0 : 1;
}

void main().then((status) => process.exit(status));
