import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { addPackages, installPacked } from './install';
import { createProject, link, nodeOnlyEnvironment, outputOf, pack } from '../../harness/package';
import { checkBoardTypes, checkHelloRuns, checkSdkImports } from '../../harness/package-checks';
import { compileProject } from '../../harness/typescript';
import { scratchFolder } from '../support/scratch';

const folder = scratchFolder();
const project = join(folder, 'my project');

beforeAll(async () => installPacked(await pack(folder), project, ['@types/node']));

test('the packed command runs TypeScript with only Node on the PATH', () => checkHelloRuns(project));
test('the packed SDK imports from ES modules and CommonJS, with its types', () => checkSdkImports(project));
test("the packed board module has types that need neither Node's nor the DOM's", () =>
  checkBoardTypes(project));

// Last, since the tests above must pass without the packages that it adds.
test('the starter project, installed from the tarball, passes its own test and its types check', async () => {
  const starter = join(folder, 'my app');
  // The same user and installation as above, whose caches are filled by now.
  addPackages(project, ['jest', 'ts-jest', '@types/jest']);
  createProject(starter);
  link(join(project, 'node_modules'), join(starter, 'node_modules'));
  const env = { ...nodeOnlyEnvironment(starter), HOME: nodeOnlyEnvironment(project).HOME };
  await outputOf(starter, ['coylab', 'init'], env);
  expect(JSON.parse(readFileSync(join(starter, 'package.json'), 'utf8')).scripts.test).toBe('jest');

  const report = JSON.parse(
    await outputOf(starter, ['node', 'node_modules/jest/bin/jest.js', '--json'], env),
  );
  expect(report).toMatchObject({ success: true, numPassedTests: 2 });
  for (const part of ['src', 'test']) compileProject(join(starter, part, 'tsconfig.json'));
}, 600_000);
