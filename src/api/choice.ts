import { z } from 'zod';
import type { ItemIds } from '../http/route.ts';
import { type Choice, choiceOf } from '../rooms/choice.ts';

/** The fields by which a request says what to play. */
export const choiceFields = { service: z.string().min(1).optional(), track: z.string().min(1).optional() };
export const ONE_CHOICE = 'Give either "service" or "track".';

/** For a schema's `transform`, where exactly one of the fields must be given. */
export function oneChoice(body: { service?: string; track?: string }, context: z.RefinementCtx): Choice {
  const choice = body.service && body.track ? undefined : choiceOf(body);
  if (!choice) context.addIssue(ONE_CHOICE);
  return choice ?? z.NEVER;
}

/** The ids that a body's choice refers to, for a route's `usesItems`, by which the guard checks that they may be played. */
export const idsIn = ({ service, track }: { service?: string; track?: string }): ItemIds => [service, track];
