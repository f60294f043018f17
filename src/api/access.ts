import { z } from 'zod';
import type { AddressRules } from '../access/address-rules.ts';
import type { Keyring } from '../access/keyring.ts';
import type { Access, Grant } from '../access/rules.ts';
import { EvensongError } from '../base/errors.ts';
import type { CallerJson } from '../contract/answers/access.ts';
import { callerAnswer, linkAnswer } from '../contract/answers/access.ts';
import { setCookie } from '../http/cookies.ts';
import type { Guard } from '../http/guard.ts';
import type { Links } from '../http/links.ts';
import { subscriberOf } from '../http/request.ts';
import { type Route, route } from '../http/route.ts';
import type { Rooms } from '../rooms/rooms.ts';

const signInSchema = z.strictObject({
  key: z.string().trim().min(1).max(1000).describe('A link’s key, or the admin token.'),
});

interface Needs {
  keyring: Keyring;
  guard: Guard;
  rooms: Rooms;
  links: Links;
  addresses: AddressRules;
}

/** Signing in, and the links that let others do so. */
export function accessRoutes({ keyring, guard, rooms, links, addresses }: Needs): Route[] {
  function callerJson(caller: readonly Grant[]): CallerJson {
    const roomsAs = (role: Grant['role']): CallerJson['hostOf'] =>
      caller.flatMap((grant) => {
        const record = grant.role === role && grant.room ? rooms.find(grant.room)?.record : undefined;
        return record ? { id: record.id, name: record.name } : [];
      });
    return { admin: caller.some(({ role }) => role === 'admin'), hostOf: roomsAs('host'), guestOf: roomsAs('guest') };
  }

  function linkRoutes(role: 'host' | 'guest', page: string, access: Access): Route[] {
    const path = `/api/rooms/:room/${role}-link`;
    return [
      route({
        method: 'post',
        path,
        access,
        summary: `Make the room’s ${role} link, in place of any other. It is shown only this once`,
        answer: linkAnswer,
        status: 201,
        handle({ param }) {
          const key = keyring.newLink(rooms.get(param('room')).record.id, role);
          // The key goes after the #, which a browser never sends to a server, so that it appears in no proxy's log.
          return { url: `${links.http()}/${page}#key=${key}`, key };
        },
      }),
      route({
        method: 'delete',
        path,
        access,
        summary: `Revoke the ${role} link, and disconnect whoever is using it`,
        handle: ({ param }) => keyring.revoke(rooms.get(param('room')).record.id, role),
      }),
    ];
  }

  return [
    route({
      method: 'post',
      path: '/sign-in',
      access: 'anyone',
      summary: 'Exchange a key for a cookie. Answers with what the key proves',
      body: signInSchema,
      answer: callerAnswer,
      handle({ request, response, body: { key } }) {
        guard.checkOrigin(request);
        const grant = keyring.grantOfToken(key, subscriberOf(request, addresses));
        if (!grant)
          throw new EvensongError('unauthorized', 'This link or token does not work any more. Ask for a new one.');
        setCookie(request, response, grant, grant.role === 'admin' ? keyring.adminPass : key);
        return callerJson([grant]);
      },
    }),
    route({
      method: 'post',
      path: '/sign-out',
      access: 'anyone',
      summary: 'Have this browser forget its cookies',
      handle({ request, response }) {
        for (const grant of guard.callerOf(request)) setCookie(request, response, grant, '');
      },
    }),
    route({
      method: 'get',
      path: '/api/me',
      access: 'anyone',
      summary: 'What the caller is signed in as',
      answer: callerAnswer,
      handle: ({ request }) => callerJson(guard.callerOf(request)),
    }),
    ...linkRoutes('host', 'studio', 'admin'),
    ...linkRoutes('guest', 'guest', 'host'),
  ];
}
