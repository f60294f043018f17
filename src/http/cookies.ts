import type { Request, Response } from 'express';
import type { Grant } from '../access/rules.ts';

/** The most that browsers allow. */
const KEEP_SECONDS = 400 * 24 * 3600;

/**
 * Has the browser keep `secret`, or forget it if that is empty. With no `Path`, a cookie belongs to the folder of the
 * address that set it, which is right under whatever subpath a proxy gives us.
 */
export function setCookie(request: Request, response: Response, { role, room }: Grant, secret: string): void {
  const name = room ? `evensong-${role}-${room}` : `evensong-${role}`;
  const secure = request.secure || request.headers.origin?.startsWith('https:') ? '; Secure' : '';
  response.append(
    'Set-Cookie',
    `${name}=${secret}; Max-Age=${secret ? KEEP_SECONDS : 0}; HttpOnly; SameSite=Lax${secure}`,
  );
}
