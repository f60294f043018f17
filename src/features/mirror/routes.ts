import type { Ownership } from '../../access/ownership.ts';
import { EvensongError } from '../../base/errors.ts';
import { copyAnswer, storageAnswer } from '../../contract/answers/mirror.ts';
import { type Route, route } from '../../http/route.ts';
import type { Choice } from '../../rooms/choice.ts';
import type { Copies } from './copies.ts';
import type { Mirror } from './mirror.ts';

export function mirrorRoutes(mirror: Mirror, ownership: Ownership): Route[] {
  function copies(): Copies {
    if (mirror.copies) return mirror.copies;
    throw new EvensongError('conflict', 'This server has no storage. Its operator can add one with --s3-url.');
  }

  function copyRoutes(kind: 'service' | 'track', choose: (id: string) => Choice): Route[] {
    const copy = { path: `/api/${kind}s/:id/copy`, access: 'owner' } as const;
    return [
      route({
        ...copy,
        method: 'put',
        summary: `Publish a ${kind} to the storage, or try again at once`,
        answer: copyAnswer,
        handle({ param }) {
          const { choice, ...status } = copies().publish(choose(param('id')));
          return { ...choice, ...status };
        },
      }),
      route({
        ...copy,
        method: 'delete',
        summary: `Take a ${kind} out of the storage`,
        handle: ({ param }) => copies().withdraw(param('id')),
      }),
    ];
  }

  return [
    route({
      method: 'get',
      path: '/api/storage',
      access: 'any-host',
      summary: 'The copies in the storage of what the caller may play',
      answer: storageAnswer,
      handle: ({ caller }) => ({
        enabled: mirror.copies !== undefined,
        copies: (mirror.copies?.list() ?? []).flatMap(({ choice, ...status }) =>
          ownership.allows('borrower', caller, choice.service ?? choice.track) ? { ...choice, ...status } : [],
        ),
        removing: mirror.copies?.removing ?? 0,
      }),
    }),
    ...copyRoutes('service', (service) => ({ service })),
    ...copyRoutes('track', (track) => ({ track })),
  ];
}
