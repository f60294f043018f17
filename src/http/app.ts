import express, {
  type ErrorRequestHandler,
  type Express,
  type Request,
  type RequestHandler,
  type Response,
} from 'express';
import type { Grant } from '../access/rules.ts';
import { EvensongError } from '../base/errors.ts';
import type { Log } from '../base/log.ts';
import { validate } from '../base/validate.ts';
import type { Guard } from './guard.ts';
import { sendProblem } from './problem.ts';
import { FORM, type Route } from './route.ts';

const MAX_BODY = '256kb';

/** SQLite gives text back only as far as a NUL, and cannot hold half a character, so neither gets past this point. */
const storableText = (_key: string, value: unknown): unknown =>
  typeof value === 'string' ? value.replaceAll('\0', ' ').replace(/\p{Cs}/gu, '\ufffd') : value;

function parserOf({ body, consumes }: Route): RequestHandler | undefined {
  if (!body) return undefined;
  if (consumes === FORM) return express.urlencoded({ limit: MAX_BODY });
  return express.json({
    limit: MAX_BODY,
    reviver: storableText,
    type: (request) => !consumes || /\bjson\b/.test(request.headers['content-type'] ?? ''),
  });
}

/** The access rule is checked before the body is parsed, so that nothing a stranger sends is read. */
function serve(route: Route, guard: Pick<Guard, 'admit' | 'admitUse'>): RequestHandler {
  const parser = parserOf(route);
  async function bodyOf(request: Request, response: Response): Promise<unknown> {
    const fault = parser && (await new Promise<unknown>((resolve) => parser(request, response, resolve)));
    if (fault) throw fault;
    const isUpload = route.consumes !== undefined && route.consumes !== FORM && request.body === undefined;
    return route.body && !isUpload ? validate(route.body, request.body ?? {}) : undefined;
  }
  return async (request, response) => {
    let caller: Grant[];
    try {
      caller = guard.admit(request, route.access, request.params);
    } catch (error) {
      if (!route.refuse) throw error;
      return route.refuse(request, response, error);
    }
    if (route.path.startsWith('/api/')) response.set('Cache-Control', 'no-store');
    const query = route.query && validate(route.query, request.query);
    const body = await bodyOf(request, response);
    const param = (name: string): string => String(request.params[name]);
    const call = { request, response, caller, body, query, param };
    if (route.usesItems) guard.admitUse(caller, route.usesItems(call));
    const answer = await route.handle(call);
    if (route.answer) response.status(route.status ?? 200).json(answer);
    else if (!route.produces) response.status(route.status ?? 204).end();
  };
}

/** May answer a request that no route has taken. It returns false to leave that to the JSON problem. */
export type NotFound = (request: Request, response: Response) => boolean;

export function createApp(
  routes: readonly Route[],
  guard: Pick<Guard, 'admit' | 'admitUse'>,
  log: Log,
  notFound?: NotFound,
): Express {
  const app = express().disable('x-powered-by');
  app.use((_request, response, next) => {
    // A signed link has its pass in the address, so the address must not go to other sites as a referrer.
    response.set({ 'X-Content-Type-Options': 'nosniff', 'Referrer-Policy': 'same-origin' });
    next();
  });
  for (const route of routes) app[route.method](route.path, serve(route, guard));
  app.use((request, response) => {
    if (notFound?.(request, response)) return;
    throw new EvensongError('not-found', 'There is nothing at this address.');
  });
  const report: ErrorRequestHandler = (error, request, response, _next) => {
    // Express cannot decode an address with a stray %. A person gets the same page as for any other mistyped address.
    if (!(error instanceof URIError && notFound?.(request, response))) sendProblem(response, error, log);
  };
  return app.use(report);
}
