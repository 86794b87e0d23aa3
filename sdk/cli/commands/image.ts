import type { KeyObject } from 'node:crypto';
import type { Command } from 'commander';
import { SystemImage } from '../../../common/definitions/coyotos-boot';
import { ImageKind } from '../../../common/definitions/image';
import { MAX_BUNDLE_BYTES } from '../../../common/definitions/update';
import { UsageError } from '../../../common/errors';
import { hex } from '../../../common/hex';
import { formatBytes, readUserFile, writeUserFile } from '../../files';
import {
  firmwareOf,
  makeBundle,
  MAX_VERSION,
  readBundle,
  signKeyUpdate,
  signRelease,
} from '../../image/bundle';
import { makeFirmware, type Firmware } from '../../image/firmware';
import { inspectBundle, type ImageReport } from '../../image/inspect';
import { readKey, shortId } from '../../image/keys';
import { LabKeys } from '../../image/lab-keys';
import { payloadIsIntact, type SignedImage } from '../../image/signed-image';
import { MAX_PROGRAM_BYTES } from '../../limits';
import { StateFolder } from '../../state/folder';
import { parseInteger } from '../options';
import { note, printJson, printTable } from '../outcome';

interface SigningOptions {
  output: string;
  version?: number;
  key?: string;
  keyUpdate?: string[];
  state?: string;
}

const STATE_HELP = 'the state folder whose keys to use (or COYLAB_STATE; default .coylab)';
const parseVersion = parseInteger(1, MAX_VERSION);
const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

function labKeys(state: string | undefined): LabKeys {
  const folder = new StateFolder(state);
  folder.readRecord();
  return new LabKeys(folder.keysFolder);
}

function readImages(file: string): SignedImage[] {
  const images = readBundle(readUserFile(file, MAX_BUNDLE_BYTES));
  if (!images.every(payloadIsIntact))
    throw new UsageError(`${file} is damaged: its contents are not those that were signed`);
  return images;
}

function keyUpdatesIn(images: SignedImage[]): Buffer[] {
  return images.filter(({ kind }) => kind === ImageKind.KEY_UPDATE).map(({ bytes }) => bytes);
}

/** With the lab's key goes the lab's whole chain, so that the bundle suits a board that has missed rotations. */
function signerOf({ key, state }: SigningOptions): { key: KeyObject; chain?: Buffer[] } {
  if (key) return { key: readKey(key, 'private') };
  const keys = labKeys(state);
  if (!keys.exist)
    throw new UsageError('there is no key to sign with: give --key, or --state with the folder of a lab');
  return { key: keys.signingKey(), chain: keys.chain() };
}

function writeRelease(
  firmware: Firmware,
  version: number,
  ownChain: Buffer[],
  options: SigningOptions,
): void {
  const { key, chain = ownChain } = signerOf(options);
  const added = (options.keyUpdate ?? []).flatMap((file) => keyUpdatesIn(readImages(file)));
  const bundle = makeBundle([...chain, ...added], signRelease(firmware, version, key));
  writeUserFile(options.output, bundle);
  note(`wrote version ${version} to ${options.output} (${formatBytes(bundle.length)})`);
}

function addSigningOptions(command: Command, defaultVersion: string): Command {
  return command
    .requiredOption('-o, --output <file>', 'the bundle to write')
    .option('--version <n>', `the release's version (default: ${defaultVersion})`, parseVersion)
    .option('--key <pem>', "the release key (default: the lab's)")
    .option('--key-update <file>', 'a key update to put in front; may be repeated', collect)
    .option('--state <dir>', STATE_HELP);
}

function printReports(reports: ImageReport[]): void {
  const details = ({ keys, loadAddress, entry }: ImageReport): string =>
    keys
      ? `keys ${keys.map(shortId).join(', ')}`
      : `at ${hex(loadAddress)}${entry ? `, entry ${hex(entry)}` : ''}`;
  printTable([
    ['IMAGE', 'VERSION', 'BYTES', 'SIGNER', 'SIGNATURE', 'CONTENTS'],
    ...reports.map((report) => [
      report.kind,
      report.version,
      report.bytes,
      shortId(report.signer),
      report.signature,
      details(report),
    ]),
  ]);
}

export function define(command: Command): void {
  command.description('build, sign and inspect bundles for `coylab update` and `coylab recover`');

  addSigningOptions(command.command('build'), 'the time in seconds since 1970')
    .description('make a signed release')
    .option('--kernel <elf>', 'your own kernel')
    .option('--system <file>', 'your own whole system image')
    .action((options: SigningOptions & { kernel?: string; system?: string }) => {
      const firmware = makeFirmware({
        kernelElf: options.kernel ? readUserFile(options.kernel, MAX_PROGRAM_BYTES) : undefined,
        systemImage: options.system ? readUserFile(options.system, SystemImage.MAX_SIZE) : undefined,
      });
      writeRelease(firmware, options.version ?? Math.floor(Date.now() / 1000), [], options);
    });

  addSigningOptions(command.command('sign <bundle>'), 'the one that it has')
    .description("sign a bundle's release again")
    .action((file: string, options: SigningOptions) => {
      const images = readImages(file);
      const firmware = firmwareOf(images);
      writeRelease(firmware, options.version ?? firmware.version, keyUpdatesIn(images), options);
    });

  command
    .command('key-update')
    .description('sign a key update with a root key that you keep yourself')
    .requiredOption('-o, --output <file>', 'the bundle to write')
    .requiredOption('--root <pem>', 'the private root key')
    .requiredOption('--number <n>', 'its place in the chain, from 1', parseVersion)
    .requiredOption('--key <pem>', 'a release key that verifies from then on; once or twice', collect)
    .action((options: { output: string; root: string; number: number; key: string[] }) => {
      const keys = options.key.map((file) => readKey(file, 'public'));
      writeUserFile(options.output, signKeyUpdate(options.number, keys, readKey(options.root, 'private')));
    });

  command
    .command('inspect <bundle>')
    .description("list a bundle's images and check their signatures")
    .option('--key <pem>', "a key to check with, beside the lab's; may be repeated", collect)
    .option('--state <dir>', STATE_HELP)
    .option('--json', 'print JSON')
    .action((file: string, options: { key?: string[]; state?: string; json?: boolean }) => {
      const lab = labKeys(options.state);
      const keys = [
        ...(options.key ?? []).map((key) => readKey(key, 'public')),
        ...(lab.exist ? lab.allPublicKeys() : []),
      ];
      const reports = inspectBundle(readUserFile(file, MAX_BUNDLE_BYTES), keys);
      (options.json ? printJson : printReports)(reports);
      if (reports.some(({ signature }) => signature === 'bad'))
        throw new UsageError(`${file} has been altered since it was signed`);
    });
}
