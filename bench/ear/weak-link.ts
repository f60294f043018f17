import { connect, createServer, type Socket } from 'node:net';
import { listen } from '../../src/server/network.ts';
import type { Scope } from '../support/scope.ts';

const PACKET_BYTES = 1400;
const TURN_MS = 4;

export interface WeakLink {
  url: URL;
  /** Of the way down, which all connections share. */
  kilobits: number;
  /** While set, nothing passes either way, and nothing is lost. */
  isDown: boolean;
}

interface Packet {
  due: number;
  /** Absent for the end of the connection. */
  bytes?: Buffer;
}

interface Flow {
  to: Socket;
  packets: Packet[];
}

function flowOf(from: Socket, to: Socket, delayMs: number, flows: Set<Flow>): void {
  const flow: Flow = { to, packets: [] };
  flows.add(flow);
  from.setNoDelay(true).on('error', () => {});
  from.on('data', (bytes: Buffer) => {
    const due = performance.now() + delayMs;
    for (let at = 0; at < bytes.length; at += PACKET_BYTES) {
      flow.packets.push({ due, bytes: bytes.subarray(at, at + PACKET_BYTES) });
    }
  });
  from.on('close', () => flow.packets.push({ due: performance.now() + delayMs }));
  to.on('close', () => flows.delete(flow));
}

/** Sends the packets that are due, a flow at a time in turn, until `budget` bytes are spent. Returns what is left. */
function send(flows: Set<Flow>, budget: number): number {
  let left = budget;
  // A flow that is put back at the end of the set is visited again.
  for (const flow of flows) {
    const [packet] = flow.packets;
    if (left <= 0) break;
    if (!packet || packet.due > performance.now()) continue;
    flow.packets.shift();
    if (packet.bytes) flow.to.write(packet.bytes);
    else flow.to.end();
    left -= packet.bytes?.length ?? 0;
    flows.delete(flow);
    flows.add(flow);
  }
  return left;
}

/** The same loopback URL, by way of a link that is narrow, `delayMs` long each way, and can go down. */
export async function throughWeakLink(
  scope: Scope,
  address: string,
  kilobits: number,
  delayMs: number,
): Promise<WeakLink> {
  const link: WeakLink = { url: new URL(address), kilobits, isDown: false };
  const port = Number(link.url.port);
  const [up, down] = [new Set<Flow>(), new Set<Flow>()];
  const server = createServer((near) => {
    const far = connect(port, '127.0.0.1');
    flowOf(near, far, delayMs, up);
    flowOf(far, near, delayMs, down);
  });
  let budget = 0;
  let turnedAt = performance.now();
  const timer = setInterval(() => {
    const earned = ((performance.now() - turnedAt) * link.kilobits) / 8;
    turnedAt = performance.now();
    if (link.isDown) return;
    send(up, Number.POSITIVE_INFINITY);
    budget = send(down, Math.min(budget, 0) + earned);
  }, TURN_MS);
  scope.defer(() => {
    clearInterval(timer);
    server.close();
    for (const { to } of [...up, ...down]) to.destroy();
  });
  link.url.port = String(await listen(server, '127.0.0.1', 0, ''));
  return link;
}
