// Each step tries one thing as one actor. It checks the answer against the model, and notes what was acknowledged.
// It returns the answer, or nothing if there is nothing yet to try it on.
import { expect } from 'vitest';
import { ROOMS } from './model.ts';

const WEEKLY = { day: 'sunday', timeZone: 'UTC' };

/** `refusal` is the status that the model foresees, if any. */
function outcome(answer, refusal, note) {
  expect(answer.status, JSON.stringify(answer.body)).toEqual(refusal || expect.toBeOneOf([200, 201, 204]));
  if (!refusal) note(answer.body);
  return answer;
}

const serviceBody = (title, tracks) => ({
  title,
  background: null,
  items: tracks.map((track) => ({ kind: 'song', track })),
});
const roomFor = ({ actor, pick }) => (actor === 'admin' ? pick(ROOMS) : actor);
const anyItem = ({ model, pick }) => pick([...model.tracks.keys(), ...model.services.keys()]);

export const STEPS = {
  async upload({ model, actor, client, pick, files }) {
    const track = await client.upload(pick(files));
    const known = model.tracks.get(track.id);
    // The same file again may give a track of one's own, or one that the admin has for everyone, and never another's.
    if (known) expect(known.owner === actor || (known.owner === 'admin' && known.shared)).toBe(true);
    else model.tracks.set(track.id, { owner: actor, shared: actor === 'admin', title: track.title, words: [] });
    return { status: 201, body: track };
  },

  async rename({ model, actor, client, pick, secret }) {
    const id = pick([...model.tracks.keys()]);
    if (!id) return undefined;
    const answer = await client.api('PATCH', `/tracks/${id}`, { title: secret });
    return outcome(answer, !model.mayChange(actor, id) && 403, () => Object.assign(model.item(id), { title: secret }));
  },

  async addWords({ model, actor, client, pick, secret }) {
    const id = pick([...model.tracks.keys()]);
    if (!id) return undefined;
    const answer = await client.api('PUT', `/tracks/${id}/words`, Buffer.from(secret));
    return outcome(answer, !model.mayChange(actor, id) && 403, () =>
      Object.assign(model.item(id), { words: [secret] }),
    );
  },

  async share({ model, actor, client, pick }) {
    const id = pick([...model.tracks.keys()]);
    if (!id) return undefined;
    const { owner, shared } = model.item(id);
    const users = [
      ...[...model.services.values()].flatMap((service) => (service.tracks.includes(id) ? service.owner : [])),
      ...[...model.episodes.values()].flatMap(({ room, tracks }) => (tracks.includes(id) ? room : [])),
      ...model.scheduledBy(id),
    ];
    const isReliedOn = shared && users.some((user) => owner === 'admin' || user !== owner);
    const answer = await client.api('PATCH', `/tracks/${id}`, { shared: !shared });
    const refusal = (!model.mayChange(actor, id) && 403) || (isReliedOn && 409);
    return outcome(answer, refusal, () => Object.assign(model.item(id), { shared: !shared }));
  },

  async build({ model, actor, client, pick, secret }) {
    const tracks = [pick([...model.tracks.keys()])];
    if (!tracks[0]) return undefined;
    const answer = await client.api('POST', '/services', serviceBody(secret, tracks));
    const note = ({ id, hlsUrl }) =>
      model.services.set(id, { owner: actor, title: secret, tracks, link: new URL(hlsUrl).pathname });
    return outcome(answer, !model.mayPlay(actor, tracks[0]) && 403, note);
  },

  async edit({ model, actor, client, pick, secret }) {
    const [id, added] = [pick([...model.services.keys()]), pick([...model.tracks.keys()])];
    if (!id) return undefined;
    const service = model.item(id);
    const tracks = [pick(service.tracks), added];
    const shutOut = ROOMS.filter((room) => model.mayPlay(room, id) && !model.mayPlay(room, added));
    const wouldLeak = shutOut.some((room) => room === service.owner || model.scheduledBy(id).includes(room));
    const answer = await client.api('PUT', `/services/${id}`, serviceBody(secret, tracks));
    // Where the admin has scheduled it for a room that may not play it, the server may be stricter than the model.
    const isStricter = answer.status === 409 && model.scheduledBy(id).some((room) => !model.mayPlay(room, added));
    const mayTry = model.mayChange(actor, id) && model.mayPlay(actor, added);
    return outcome(answer, (!mayTry && 403) || ((wouldLeak || isStricter) && 409), ({ hlsUrl }) => {
      if (shutOut.length > 0) expect(new URL(hlsUrl).pathname).not.toBe(service.link);
      Object.assign(service, { title: secret, tracks, link: new URL(hlsUrl).pathname });
    });
  },

  async schedule(turn) {
    const { model, actor, client, pick } = turn;
    const [item, room] = [anyItem(turn), roomFor(turn)];
    if (!item) return undefined;
    const weekly = { ...WEEKLY, time: pick(['09:00', '18:00']) };
    const answer = await client.api('POST', `/rooms/${room}/schedule`, { ...model.choiceOf(item), weekly });
    return outcome(answer, !model.mayPlay(actor, item) && 403, ({ id }) => model.appointments.set(id, { room, item }));
  },

  async publish(turn) {
    const { model, actor, client } = turn;
    const [item, room] = [anyItem(turn), roomFor(turn)];
    if (!item) return undefined;
    const answer = await client.api('POST', `/rooms/${room}/podcast/episodes`, {
      ...model.choiceOf(item),
      title: 'Episode',
    });
    const note = ({ id }) => model.episodes.set(id, { room, item, tracks: model.item(item).tracks ?? [item] });
    return outcome(answer, !model.mayPlay(actor, item) && 403, note);
  },

  async withdraw({ model, actor, client, pick }) {
    const id = pick([...model.appointments.keys(), ...model.episodes.keys()]);
    if (!id) return undefined;
    const [entries, path] = model.episodes.has(id)
      ? [model.episodes, 'podcast/episodes']
      : [model.appointments, 'schedule'];
    const { room } = entries.get(id);
    const answer = await client.api('DELETE', `/rooms/${room}/${path}/${id}`);
    return outcome(answer, actor !== 'admin' && actor !== room && 403, () => entries.delete(id));
  },

  async delete(turn) {
    const { model, actor, client } = turn;
    const id = anyItem(turn);
    if (!id) return undefined;
    const isNeeded = model.isNeeded(id) || model.scheduledBy(id).some((room) => room !== actor);
    const answer = await client.api('DELETE', model.pathOf(id));
    return outcome(answer, (!model.mayChange(actor, id) && 403) || (isNeeded && 409), () => {
      model.tracks.delete(id);
      model.services.delete(id);
      for (const [entry, { item }] of model.appointments) if (item === id) model.appointments.delete(entry);
    });
  },
};
