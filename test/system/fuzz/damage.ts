import fc from 'fast-check';

/** FUZZ=20 makes every search twenty times as long, and FUZZ_SEED sends it another way. */
export const runs = (count) => ({
  // Shrinking four edits takes minutes, and shows little.
  endOnFailure: true,
  numRuns: count * Number(process.env.FUZZ ?? 1),
  ...(process.env.FUZZ_SEED && { seed: Number(process.env.FUZZ_SEED) }),
});

const EDGES = ['00', 'ff', '7f', '80', 'ffffffff', '00000000', '7fffffff', 'efbbbf', 'fffe', 'eda080', '0d', '0a'];

/** One of these good inputs, with a few pieces cut, repeated, overwritten or put in. Random bytes would not get far. */
export function damaged(samples, words = []) {
  const piece = fc.oneof(
    fc.uint8Array({ minLength: 1, maxLength: 4 }),
    fc.constantFrom(...EDGES.map((hex) => Buffer.from(hex, 'hex')), ...words.map((word) => Buffer.from(word))),
  );
  const edit = fc.record({
    how: fc.constantFrom('overwrite', 'overwrite', 'insert', 'insert', 'cut', 'repeat', 'end'),
    place: fc.noBias(fc.nat(1 << 20)),
    length: fc.integer({ min: 1, max: 40 }),
    piece,
  });
  const apply = (bytes, { how, place, length, piece }) => {
    const at = place % (bytes.length + 1);
    const rest = {
      overwrite: [piece, bytes.subarray(at + piece.length)],
      insert: [piece, bytes.subarray(at)],
      cut: [bytes.subarray(at + length)],
      repeat: [bytes.subarray(at, at + length), bytes.subarray(at)],
      end: [],
    };
    return Buffer.concat([bytes.subarray(0, at), ...rest[how]]);
  };
  return fc
    .tuple(fc.constantFrom(...samples), fc.array(edit, { minLength: 1, maxLength: 4 }))
    .map(([sample, edits]) => edits.reduce(apply, Buffer.from(sample)));
}
