// The bytes of an RTMP publisher, for what ffmpeg will not send.

export const HANDSHAKE = Buffer.concat([Buffer.of(3), Buffer.alloc(2 * 1536)]);

function amf(value) {
  if (value === null) return Buffer.of(5);
  if (typeof value === 'string') return Buffer.of(2, value.length >> 8, value.length, ...Buffer.from(value));
  if (typeof value === 'number') return Buffer.of(0, ...new Uint8Array(Float64Array.of(value).buffer).reverse());
  const fields = Object.entries(value).flatMap(([name, field]) => [amf(name).subarray(1), amf(field)]);
  return Buffer.concat([Buffer.of(3), ...fields, Buffer.of(0, 0, 9)]);
}

/** One message in chunks of 128 bytes. An older sender does not repeat an extended timestamp in each. */
export function chunksOf({ type, milliseconds = 0, body }, { repeatsExtended = true, id = 4 } = {}) {
  const basic = (format) =>
    id < 64 ? Buffer.of((format << 6) | id) : Buffer.of((format << 6) | 1, id - 64, (id - 64) >> 8);
  const header = Buffer.alloc(11);
  header.writeUIntBE(Math.min(milliseconds, 0xffffff), 0, 3);
  header.writeUIntBE(body.length, 3, 3);
  header[6] = type;
  header.writeUInt32LE(1, 7);
  const extended = Buffer.alloc(milliseconds >= 0xffffff ? 4 : 0);
  if (extended.length > 0) extended.writeUInt32BE(milliseconds);
  const pieces = [basic(0), header, extended, body.subarray(0, 128)];
  for (let at = 128; at < body.length; at += 128) {
    pieces.push(basic(3), repeatsExtended ? extended : Buffer.of(), body.subarray(at, at + 128));
  }
  return Buffer.concat(pieces);
}

export const command = (...values) => chunksOf({ type: 20, body: Buffer.concat(values.map(amf)) }, { id: 3 });

/** These tags as one aggregate message. */
export function aggregateOf(tags) {
  const pieces = tags.flatMap(({ type, milliseconds, body }) => {
    const header = Buffer.alloc(11);
    header[0] = type;
    header.writeUIntBE(body.length, 1, 3);
    header.writeUIntBE(milliseconds, 4, 3);
    return [header, body, Buffer.alloc(4)];
  });
  return { type: 22, milliseconds: tags[0].milliseconds, body: Buffer.concat(pieces) };
}
