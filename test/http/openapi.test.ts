import { join } from 'node:path';
import { Validator } from '@seriousme/openapi-schema-validator';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { generate, scratch } from '../support/media.ts';
import { serve } from '../support/server.ts';

test('the document is valid OpenAPI, and describes real requests and answers', async () => {
  const { api, upload } = await serve();
  const document = (await api('GET', '/openapi.json')).body;
  expect(await new Validator().validate(structuredClone(document))).toEqual({ valid: true });
  const track = (await upload(await generate(join(scratch(), 'a.wav'), 'sine=d=30'))).id;
  await api('PUT', `/tracks/${track}/words`, Buffer.from('One\n\nTwo'));
  const weekly = { day: 'sunday', time: '18:00', timeZone: 'Europe/London' };
  const calls = [
    ['GET', '/me'],
    ['GET', '/tracks'],
    ['GET', '/tracks/{id}/words'],
    ['GET', '/tracks/{id}/waveform'],
    [
      'POST',
      '/services',
      {
        title: 'S',
        items: [
          { kind: 'song', track },
          { kind: 'silence', seconds: 1 },
        ],
      },
    ],
    ['POST', '/rooms', { name: 'Youth', passphrase: 'amen' }],
    ['POST', '/rooms/{room}/guest-link'],
    ['POST', '/rooms/{room}/schedule', { track, weekly }],
    ['PUT', '/rooms/{room}/cue', { track }],
    ['PATCH', '/rooms/{room}/desk', { voice: { muted: true } }],
    ['PUT', '/rooms/{room}/verse', { track, verse: 1 }],
    ['PUT', '/rooms/{room}/session', { track }],
  ];
  const schemaIn = ({ content }) => z.fromJSONSchema(content['application/json'].schema);
  for (const [method, path, body] of calls) {
    const { requestBody, responses } = document.paths[`/api${path}`][method.toLowerCase()];
    const answer = await api(method, path.replace('{id}', track).replace('{room}', 'main'), body);
    expect(schemaIn(responses[answer.status]).safeParse(answer.body).error, path).toBeUndefined();
    if (!body) continue;
    expect(schemaIn(requestBody).safeParse(body).error, path).toBeUndefined();
    expect(schemaIn(requestBody).safeParse({ ...body, colour: 'red' }).success, path).toBe(false);
  }
});
