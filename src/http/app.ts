import express, { type ErrorRequestHandler, type Express, type RequestHandler } from 'express';
import { EvensongError } from '../base/errors.ts';
import type { Log } from '../base/log.ts';
import { isSameSecret } from '../base/secrets.ts';
import { sendProblem } from './problem.ts';
import type { Access, Route } from './route.ts';

const MAX_JSON = '256kb';

function requireToken(token: string): RequestHandler {
  return (request, response, next) => {
    const given = /^Bearer +(.+)$/i.exec(request.headers.authorization ?? '')?.[1] ?? '';
    if (!isSameSecret(given, token)) {
      throw new EvensongError('unauthorized', 'Send the admin token in the header "Authorization: Bearer <token>".');
    }
    response.set('Cache-Control', 'no-store');
    next();
  };
}

export function createApp(routes: readonly Route[], adminToken: string, log: Log): Express {
  const guards: Record<Access, RequestHandler[]> = { anyone: [], admin: [requireToken(adminToken)] };
  // Whatever the declared type, since `curl -d` calls JSON a form.
  const json = express.json({ limit: MAX_JSON, type: () => true });
  const app = express().disable('x-powered-by');
  app.use((_request, response, next) => {
    response.set('X-Content-Type-Options', 'nosniff');
    next();
  });
  for (const { method, path, access, body, handle } of routes) {
    app[method](path, ...guards[access], ...(body === 'json' ? [json] : []), handle);
  }
  app.use(() => {
    throw new EvensongError('not-found', 'There is nothing at this address.');
  });
  const report: ErrorRequestHandler = (error, _request, response, _next) => sendProblem(response, error, log);
  return app.use(report);
}
