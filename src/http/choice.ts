import { z } from 'zod';

/** The fields by which a request says what to play. */
export const choiceFields = { service: z.string().min(1).optional(), track: z.string().min(1).optional() };
export const ONE_CHOICE = 'Give either "service" or "track".';
