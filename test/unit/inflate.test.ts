import assert from 'node:assert/strict';
import { test } from 'node:test';
import { constants, deflateSync } from 'node:zlib';
import fc from 'fast-check';
import { inflateBase64 } from '../../src/launch/base/inflate.ts';
import { forAll } from '../support/arbitraries.ts';

const piece = fc.tuple(fc.uint8Array({ maxLength: 60 }), fc.nat(40));
const data = fc
  .array(piece, { maxLength: 30 })
  .map((pieces) => pieces.map(([bytes, times]) => Buffer.from(bytes).toString('latin1').repeat(times)).join(''));
const options = fc.constantFrom({ level: 0 }, { level: 9 }, { strategy: constants.Z_FIXED }, { memLevel: 1 });

test('whatever zlib packs comes back, from either alphabet, and half of it is an error', () => {
  forAll(fc.tuple(data, options, fc.constantFrom('base64', 'base64url')), ([text, how, alphabet]) => {
    const packed = deflateSync(Buffer.from(text, 'latin1'), how).toString(alphabet);
    assert.equal(inflateBase64(packed), text);
    assert.throws(() => inflateBase64(packed.slice(0, packed.length / 2 - 4)));
  });
});
