import type { Bytes } from './system.ts';

/** A 64-bit fingerprint that tells whether something has changed; it does not resist forgery. */
export let digest = portableDigest;

/** For a host that gets the same results faster. */
export function speedUpDigest(faster: (bytes: Bytes) => string): void {
  digest = faster;
}

/** The factors keep each product exact in a double. */
function portableDigest(bytes: Bytes): string {
  let low = bytes.length;
  let high = 0x2545f491;
  for (let index = 0, end = bytes.length; index < end; index++) {
    low = (low * 1_000_003 + bytes.charCodeAt(index)) | 0;
    high = ((high ^ (high >>> 15) ^ low) * 2_097_143) | 0;
  }
  return (low >>> 0).toString(36).padStart(7, '0') + (high >>> 0).toString(36).padStart(7, '0');
}
