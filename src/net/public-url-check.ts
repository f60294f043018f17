import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import http, { type IncomingMessage } from 'node:http';
import https from 'node:https';
import { json } from 'node:stream/consumers';
import { WebSocket } from 'ws';
import { codeOf, EvensongError, messageOf } from '../base/errors.ts';
import { isPublicAddress } from './download.ts';
import { PROBE_HOLD_SECONDS, PROBE_PATH, PROBE_SOCKET_PATH, type ProbeAnswer, probeAnswer } from './probe.ts';
import { limitSize } from './size-limit.ts';

const TIME_LIMIT_SECONDS = 15;
const MAX_ANSWER_BYTES = 4096;

export interface PublicUrlCheck {
  /** The IP address at which the public URL led back to this server. It is absent if the URL did not. */
  reachedAt?: string;
  /** Each names its cause and its cure. */
  problems: string[];
}

interface Reply {
  answer: ProbeAnswer;
  remoteAddress: string | undefined;
  localPort: number | undefined;
}

const urlOf = (base: string, path: string): string => base + path.replace(':room', 'main');

function explainStatus({ statusCode = 0 }: IncomingMessage): string {
  const answered = `It answers ${statusCode}`;
  if (statusCode >= 500) {
    return `${answered}: a proxy is there, but cannot reach Evensong. Start the tunnel if there is one, and check the port to which the proxy forwards.`;
  }
  if (statusCode >= 300 && statusCode < 400) {
    return `${answered}, a redirect. Open it in a browser, and give --public-url the address at which you arrive.`;
  }
  if (statusCode === 401 || statusCode === 403) {
    return `${answered}: something in front of Evensong asks for a login, or keeps programs out. Turn that off for this address.`;
  }
  return `${answered}, but not from Evensong. Check the name and the path in --public-url, and where the proxy forwards them.`;
}

function explainFailure(error: unknown): string {
  if (error instanceof EvensongError) return error.message;
  const code = codeOf(error) ?? messageOf(error);
  if (code === 'ENOTFOUND' || code === 'EAI_AGAIN') {
    return 'Its name was not found. Check its spelling, its DNS record, and that this computer is online.';
  }
  if (/CERT|SIGNATURE/.test(code)) {
    return `Its certificate is not trusted (${code}). Get a current one for this name, with its full chain, as Caddy does by itself.`;
  }
  if (/EPROTO|SSL|TLS/.test(code)) {
    return 'HTTPS is not working there. Check that the proxy has a certificate for this name, and the port in --public-url.';
  }
  if (code === 'ECONNREFUSED')
    return 'Nothing is listening there. Start the proxy, and check the port in --public-url.';
  return `No answer came (${code}). Check the DNS record, and open the port in the firewall. Some routers cannot reach their own address from inside, so try a phone with its Wi-Fi off too.`;
}

/** Sends one probe, on a connection of its own. It follows no redirect, as a listener's socket would not. */
async function sendProbe(base: string, query: Record<string, string>, options: https.RequestOptions): Promise<Reply> {
  const url = `${urlOf(base, PROBE_PATH)}?${new URLSearchParams(query)}`;
  const request = (url.startsWith('https:') ? https : http).get(url, { ...options, agent: false });
  try {
    const response = await new Promise<IncomingMessage>((resolve, reject) =>
      request.on('response', resolve).on('error', reject),
    );
    const { remoteAddress, localPort } = response.socket;
    const body = await json(limitSize(url, response, MAX_ANSWER_BYTES)).catch(() => undefined);
    const answer = probeAnswer.safeParse(body).data;
    if (!answer) throw new EvensongError('unavailable', explainStatus(response));
    return { answer, remoteAddress, localPort };
  } finally {
    request.destroy();
  }
}

async function socketProblem(base: string, signal: AbortSignal): Promise<string | undefined> {
  const socket = new WebSocket(urlOf(base, PROBE_SOCKET_PATH), { maxPayload: MAX_ANSWER_BYTES });
  try {
    await once(socket, 'message', { signal });
    return undefined;
  } catch {
    return 'WebSockets do not get through, so pages cannot follow the service. Have the proxy pass on the Upgrade and Connection headers, or turn on WebSockets at the tunnel or CDN.';
  } finally {
    // Ending a socket that has not opened yet counts as an error.
    socket.on('error', () => {}).terminate();
  }
}

async function blockingReloadProblem(base: string, signal: AbortSignal): Promise<string | undefined> {
  const echo = randomUUID();
  try {
    const { answer } = await sendProbe(base, { echo, hold: 'true' }, { signal });
    if (answer.echo === echo) return undefined;
    return 'Blocking reloads do not get through, so live sound will stall: the query of an address is dropped or ignored. Have the proxy pass it on, and any cache keep it in its key.';
  } catch {
    return `Blocking reloads do not get through, so live sound will stall: an answer that took ${PROBE_HOLD_SECONDS} s was cut off. Let the proxy wait at least 30 s for an answer.`;
  }
}

function addressProblem({ answer, localPort }: Reply): string | undefined {
  const effect = 'All listeners seem to have one address, so they share one person’s limits.';
  if (answer.untrustedProxy) return `${effect} If ${answer.untrustedProxy} is your proxy, add it to --trusted-proxies.`;
  if (!answer.lacksForwardedFor || answer.peerPort === localPort) return undefined;
  return `${effect} Have the proxy set X-Forwarded-For, or put Caddy in front of the tunnel.`;
}

function encryptionProblem(publicUrl: string, { remoteAddress }: Reply): string | undefined {
  if (publicUrl.startsWith('https:') || !remoteAddress || !isPublicAddress(remoteAddress)) return undefined;
  return 'Links and passphrases cross the internet unencrypted. Put Caddy in front, and begin --public-url with https://.';
}

/** The server takes any path in its public URL for its own, so probes get through even when a page's link was pasted. */
function pathProblem(publicUrl: string): string | undefined {
  const { origin, pathname } = new URL(publicUrl);
  const page = /\/r\/[^/]+$/.exec(pathname)?.[0];
  if (!page) return undefined;
  const root = origin + pathname.slice(0, -page.length);
  return `--public-url is a room’s link, so links have ${page} in them once too often. Give it ${root} instead.`;
}

/** The id of the server at an address on this computer. Its certificate, if it has one, is for another name. */
export async function localServerId(base: string): Promise<string> {
  const signal = AbortSignal.timeout(TIME_LIMIT_SECONDS * 1000);
  return (await sendProbe(base, {}, { signal, rejectUnauthorized: false })).answer.serverId;
}

/** Whether `publicUrl` leads to the server with this id, and lets through all that listeners need. It never throws. */
export async function checkPublicUrl(publicUrl: string, serverId: string, stop?: AbortSignal): Promise<PublicUrlCheck> {
  const overdue = new AbortController();
  const timer = setTimeout(() => overdue.abort(), TIME_LIMIT_SECONDS * 1000);
  const signal = AbortSignal.any([overdue.signal, ...(stop ? [stop] : [])]);
  try {
    const reply = await sendProbe(publicUrl, { echo: randomUUID() }, { signal });
    if (reply.answer.serverId !== serverId) {
      const cure = 'Stop that one, or point the name, the proxy and any tunnel at this one.';
      throw new EvensongError('conflict', `Another Evensong answers there. ${cure}`);
    }
    const blocked = await Promise.all([socketProblem(publicUrl, signal), blockingReloadProblem(publicUrl, signal)]);
    const problems = [pathProblem(publicUrl), ...blocked, addressProblem(reply), encryptionProblem(publicUrl, reply)];
    return { reachedAt: reply.remoteAddress, problems: problems.filter((problem) => problem !== undefined) };
  } catch (error) {
    const why = explainFailure(overdue.signal.aborted ? `in ${TIME_LIMIT_SECONDS} s` : error);
    const problems = [pathProblem(publicUrl), `${publicUrl} does not lead to this server. ${why}`];
    return { problems: problems.filter((problem) => problem !== undefined) };
  } finally {
    clearTimeout(timer);
  }
}
