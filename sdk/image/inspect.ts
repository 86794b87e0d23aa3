/** What a bundle holds, and how far the host can vouch for it. The board's own check is the one that counts. */
import type { KeyObject } from 'node:crypto';
import { ImageKind } from '../../common/definitions/image';
import { keysOfUpdate, readBundle } from './bundle';
import { keyId } from './keys';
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

/** The keys of a well-signed key update count as known for the images after it. */
export function inspectBundle(bundle: Buffer, knownKeys: KeyObject[]): ImageReport[] {
  const keys = [...knownKeys];
  return readBundle(bundle).map((image) => {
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
