// What the API answers when it refuses or fails (RFC 9457).

import { z } from 'zod';

export const problemAnswer = z.object({ type: z.string(), title: z.string(), status: z.int(), detail: z.string() });

export type Problem = z.infer<typeof problemAnswer>;
