/** What a bundle holds, and how far the host can vouch for it. The board's own check is the one that counts. */
import type { KeyObject } from 'node:crypto';
import { ImageKind } from '../../common/definitions/image';
import { keysOfUpdate, readBundle } from './bundle';
import { keyId, readKey } from './keys';
import { keysOfLab } from './lab-keys';
import { isSignedBy, KIND_NAMES, payloadIsIntact, type SignedImage } from './signed-image';

export interface ImageReport {
  kind: string;
  /** A release's version, or a key update's place in the chain. */
  version: number;
  bytes: number;
  loadAddress: number;
  entry: number;
  signer: string;
  /** `unknown key` if the signer is none of the keys at hand. */
  signature: 'good' | 'bad' | 'unknown key';
  /** The release keys that a key update brings into force. */
  keys?: string[];
}

function checkSignature(image: SignedImage, keys: KeyObject[]): ImageReport['signature'] {
  if (!payloadIsIntact(image)) return 'bad';
  const signer = keys.find((key) => keyId(key) === image.signer);
  if (!signer) return 'unknown key';
  return isSignedBy(image, signer) ? 'good' : 'bad';
}

export interface InspectOptions {
  /** PEM files of keys to check with, beside the lab's and those that the bundle's own key updates bring. */
  keys?: string[];
  /** The lab's state folder. The default is COYLAB_STATE, then `.coylab`. */
  state?: string;
}

export function inspectBundle(bundle: Uint8Array, options: InspectOptions = {}): ImageReport[] {
  const given = (options.keys ?? []).map((file) => readKey(file, 'public'));
  const keys = [...given, ...(keysOfLab(options.state)?.allPublicKeys() ?? [])];
  return readBundle(Buffer.from(bundle)).map((image) => {
    const { kind, version, payload, loadAddress, entry, signer } = image;
    const signature = checkSignature(image, keys);
    const report = {
      kind: KIND_NAMES[kind],
      version,
      bytes: payload.length,
      loadAddress,
      entry,
      signer,
      signature,
    };
    if (kind !== ImageKind.KEY_UPDATE || signature === 'bad') return report;
    const newKeys = keysOfUpdate(image);
    if (signature === 'good') keys.push(...newKeys);
    return { ...report, keys: newKeys.map(keyId) };
  });
}
