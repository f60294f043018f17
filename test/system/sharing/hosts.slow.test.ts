import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { bearer } from '../../support/access.ts';
import { manualClock } from '../../support/clock.ts';
import { twoHosts } from '../../support/hosts.ts';
import { generate, scratch } from '../../support/media.ts';
import { serve, TOKEN } from '../../support/server.ts';
import { random } from '../../support/sound.ts';
import { ACTORS, Model, ROOMS } from './model.ts';
import { STEPS } from './steps.ts';

const SEEDS = (process.env.SHARING_SEEDS ?? '1,2,3').split(',').map(Number);
const STEP_COUNT = 120;
const byId = (list) => Object.fromEntries(list.map((entry) => [entry.id, entry]));

/** Everyone is shown exactly what the model lets them play, and all that was acknowledged is there. */
async function checkEverything(model, server, keys, sounds) {
  for (const actor of ACTORS) {
    const { api } = server.as(keys[actor]);
    for (const kind of ['tracks', 'services']) {
      const expected = [...model[kind]].flatMap(([id, { title }]) =>
        model.mayPlay(actor, id) ? { id, title, editable: model.mayChange(actor, id) } : [],
      );
      const listed = (await api('GET', `/${kind}`)).body.map(({ id, title, editable }) => ({ id, title, editable }));
      expect(byId(listed), `the ${kind} of ${actor}`).toEqual(byId(expected));
    }
    for (const id of [...model.tracks.keys(), ...model.services.keys()].filter((id) => !model.mayPlay(actor, id))) {
      for (const part of model.tracks.has(id) ? ['', '/words', '/file'] : ['']) {
        expect((await api('GET', model.pathOf(id) + part)).status).toBe(403);
      }
    }
  }
  for (const [id, { words }] of model.tracks) {
    expect((await server.api('GET', `/tracks/${id}/words`)).body.verses.map(({ text }) => text)).toEqual(words);
    const file = await fetch(`${server.base}/api/tracks/${id}/file`, { headers: bearer(TOKEN) });
    expect(sounds).toContain(Buffer.from(await file.arrayBuffer()).toString('base64'));
  }
  for (const room of ROOMS) {
    const idsIn = (entries) => [...entries].flatMap(([id, entry]) => (entry.room === room ? id : [])).sort();
    expect(Object.keys(byId((await server.api('GET', `/rooms/${room}/schedule`)).body)).sort()).toEqual(
      idsIn(model.appointments),
    );
    expect(Object.keys(byId((await server.api('GET', `/rooms/${room}/podcast`)).body.episodes)).sort()).toEqual(
      idsIn(model.episodes),
    );
  }
}

test.each(SEEDS)(
  'whatever two hosts and the admin do, none sees another’s and nothing is lost (seed %i)',
  async (seed) => {
    const next = random(seed);
    const pick = (list) => list[Math.floor(next() * list.length)];
    const files = [];
    // Two of the three have the same bytes.
    for (const [name, hertz] of [
      ['Hymn', 300],
      ['Anthem', 300],
      ['Prayer', 500],
    ]) {
      files.push(await generate(join(scratch(), `${name}.wav`), `sine=${hertz}:d=0.1:r=8000`));
    }
    const sounds = files.map((file) => readFileSync(file, 'base64'));
    let server = await twoHosts();
    const keys = { main: server.main.key, youth: server.youth.key, admin: TOKEN };
    const model = new Model();
    const statuses = new Set();

    for (let count = 0; count < STEP_COUNT; count++) {
      const [actor, name] = [pick(ACTORS), pick(Object.keys(STEPS))];
      const answer = await STEPS[name]({
        model,
        actor,
        client: server.as(keys[actor]),
        pick,
        files,
        secret: `Secret ${count}.`,
      });
      statuses.add(answer?.status);
      for (const [id, { title, words = [] }] of [...model.tracks, ...model.services]) {
        const secrets = model.mayPlay(actor, id) ? [] : [title, ...words].filter((text) => text.startsWith('Secret'));
        for (const secret of secrets)
          expect(JSON.stringify(answer?.body ?? ''), `${actor}: ${name}`).not.toContain(secret);
      }
      if (count % 40 === 39) {
        await server.close();
        server = await serve({ data: server.again.data, clock: manualClock() });
      }
      // Until it has compiled, a service still has the tracks of its version before.
      await expect
        .poll(async () => (await server.api('GET', '/services')).body.every(({ state }) => state === 'ready'))
        .toBe(true);
      await checkEverything(model, server, keys, sounds);
    }
    expect([...statuses]).toEqual(expect.arrayContaining([200, 201, 204, 403, 409]));
  },
);
