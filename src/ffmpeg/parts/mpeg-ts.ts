import { type ContainerCutter, type CutPiece, NEW_PART } from './cutter.ts';

// ISO/IEC 13818-1, 2.4.3 and 2.4.4.
export const TS_PACKET = { bytes: 188, sync: 0x47 };
const PID_MASK = 0x1fff;
const LENGTH_MASK = 0x0fff;
const STARTS_SECTION = 0x40;
const HAS_ADAPTATION = 0x20;
const ASSOCIATION_PID = 0;
const MAP_TABLE_ID = 2;
const CRC_BYTES = 4;

/** As much as the packet holds of the table that starts in it, without its checksum. */
function tableIn(packet: Buffer): Buffer {
  const payload = packet.subarray(packet.readUInt8(3) & HAS_ADAPTATION ? 5 + packet.readUInt8(4) : 4);
  const table = payload.subarray(1 + (payload[0] ?? 0));
  return table.length < 3
    ? table
    : table.subarray(0, Math.max(0, 3 + (table.readUInt16BE(1) & LENGTH_MASK) - CRC_BYTES));
}

/** The PID of the first programme's map. Programme 0 only names the network. */
function mapPidIn(association: Buffer): number | undefined {
  for (let at = 8; at + 4 <= association.length; at += 4) {
    if (association.readUInt16BE(at) !== 0) return association.readUInt16BE(at + 2) & PID_MASK;
  }
  return undefined;
}

/** The type and the PID of each stream in a programme's map, as text to compare. */
function streamsIn(map: Buffer): string | undefined {
  if (map.length < 12 || map[0] !== MAP_TABLE_ID) return undefined;
  const streams: string[] = [];
  let at = 12 + (map.readUInt16BE(10) & LENGTH_MASK);
  for (; at + 5 <= map.length; at += 5 + (map.readUInt16BE(at + 3) & LENGTH_MASK)) {
    streams.push(`${map[at]}:${map.readUInt16BE(at + 1) & PID_MASK}`);
  }
  return streams.sort().join();
}

/** A part begins wherever the programme lists other streams than before, as when its sound is declared late. */
export function mpegTsCutter(): ContainerCutter {
  let rest: Buffer = Buffer.alloc(0);
  let association: Buffer = Buffer.alloc(0);
  let mapPid: number | undefined;
  let streams: string | undefined;
  return (bytes) => {
    const all = Buffer.concat([rest, bytes]);
    const pieces: CutPiece[] = [];
    let from = 0;
    let at = 0;
    for (; at + TS_PACKET.bytes <= all.length; at += all[at] === TS_PACKET.sync ? TS_PACKET.bytes : 1) {
      if (all[at] !== TS_PACKET.sync || !(all.readUInt8(at + 1) & STARTS_SECTION)) continue;
      const packet = all.subarray(at, at + TS_PACKET.bytes);
      const pid = packet.readUInt16BE(1) & PID_MASK;
      if (pid === ASSOCIATION_PID) {
        association = Buffer.from(packet);
        mapPid = mapPidIn(tableIn(packet));
      }
      const listed = pid === mapPid ? streamsIn(tableIn(packet)) : undefined;
      if (listed === undefined) continue;
      if (streams !== undefined && listed !== streams) {
        pieces.push(all.subarray(from, at), NEW_PART, association);
        from = at;
      }
      streams = listed;
    }
    rest = all.subarray(at);
    return [...pieces, all.subarray(from, at)];
  };
}
