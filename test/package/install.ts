import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '../../common/paths';
import { createProject, link, outputOf } from '../../harness/package';

export function addPackages(project: string, names: string[]): void {
  for (const name of names)
    link(join(packageRoot, 'node_modules', name), join(project, 'node_modules', name));
}

/**
 * Installs a tarball without the network: the dependencies that it declares, and `extraPackages`, are links to the
 * checkout's. `npm run conformance -- packaging` does a real `npm install`.
 */
export async function installPacked(
  tarball: string,
  project: string,
  extraPackages: string[] = [],
): Promise<void> {
  const modules = join(project, 'node_modules');
  const installed = join(modules, 'coyotos-lab');
  createProject(project);
  mkdirSync(installed, { recursive: true });
  await outputOf(installed, ['tar', '-xzf', tarball, '--strip-components=1']);
  const { dependencies, bin } = JSON.parse(readFileSync(join(installed, 'package.json'), 'utf8'));
  addPackages(project, [...Object.keys(dependencies), ...extraPackages]);
  link(join(installed, bin.coylab), join(modules, '.bin', 'coylab'));
}
