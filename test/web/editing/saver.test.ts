import fc from 'fast-check';
import { expect, test } from 'vitest';
import { StaleError } from '../../../web/studio/api.ts';
import { DraftStore } from '../../../web/studio/editing/drafts.ts';
import { ServiceSavers } from '../../../web/studio/services/savers.ts';

/** A server with one service. `link` is `up`, `down`, or `deaf`: a request arrives and its answer is lost. */
function fakeServer() {
  const server = {
    link: 'up',
    version: 0,
    service: {
      title: 'Evensong',
      background: null,
      items: [{ kind: 'song', track: 'first', title: 'first', gain: 0 }],
    },
    async callVersioned(method, _path, body, version) {
      if (server.link === 'down') throw new Error('unreachable');
      if (method === 'PUT') {
        if (version !== String(server.version)) throw new StaleError('stale');
        server.service = { ...body, items: body.items.map((item) => ({ gain: 0, ...item })) };
        server.version++;
        if (server.link === 'deaf') throw new Error('unreachable');
      }
      return { value: structuredClone({ id: 'id', ...server.service }), version: String(server.version) };
    },
  };
  return server;
}

function tabOn(api) {
  const drafts = new DraftStore(() => undefined);
  const load = () => new ServiceSavers({ api, drafts, roomId: 'main', createPath: '', onChange() {} });
  let savers = load();
  return {
    saver: () => savers.open('id'),
    close: () => savers.close(),
    reload() {
      savers.close();
      savers = load();
    },
  };
}

test('two tabs on a failing link, reloaded at any time, end with each item that either added, once', async () => {
  const step = fc.record({
    tab: fc.nat(1),
    action: fc.constantFrom('add', 'add', 'sync', 'reload', 'up', 'down', 'deaf'),
    waits: fc.boolean(),
  });
  const holds = fc.asyncProperty(fc.array(step, { maxLength: 30, size: 'max' }), async (steps) => {
    const server = fakeServer();
    const tabs = [tabOn(server), tabOn(server)];
    const added = ['first'];
    for (const tab of tabs) await tab.saver().sync();
    for (const [count, { tab, action, waits }] of steps.entries()) {
      const saver = tabs[tab].saver();
      if (action === 'reload') tabs[tab].reload();
      else if (action === 'sync') void saver.sync();
      else if (action !== 'add') server.link = action;
      // The editor is not shown until the service has been fetched.
      else if (saver.edits.version) {
        const track = `track ${count}`;
        added.push(track);
        saver.change((draft) => ({
          ...draft,
          items: [...draft.items, { key: track, kind: 'song', track, title: track }],
        }));
      }
      await (waits ? new Promise(setImmediate) : undefined);
    }
    server.link = 'up';
    for (const tab of [...tabs, ...tabs]) await tab.saver().sync();
    for (const tab of tabs) tab.close();
    const tracksOf = ({ items }) => items.map(({ track }) => track);
    expect(tracksOf(server.service).sort()).toEqual(added.sort());
    for (const { state, edits } of tabs.map((tab) => tab.saver())) {
      expect([state, tracksOf(edits.draft)]).toEqual(['saved', tracksOf(server.service)]);
    }
  });
  await fc.assert(holds, { seed: 16, numRuns: 500 });
});

test('a change that is taken back while its answer is lost stays taken back', async () => {
  const server = fakeServer();
  const tab = tabOn(server);
  const retitle = (title) => tab.saver().change((draft) => ({ ...draft, settings: { ...draft.settings, title } }));
  await tab.saver().sync();
  server.link = 'deaf';
  retitle('Compline');
  await tab.saver().sync();
  expect(tab.saver().state).toBe('unreachable');
  server.link = 'up';
  retitle('Evensong');
  await tab.saver().sync();
  expect([tab.saver().state, server.service.title]).toEqual(['saved', 'Evensong']);
});

test('half-typed words and a take stop nothing from saving, and keep an item that was removed elsewhere', async () => {
  const server = fakeServer();
  const prayer = (text) => ({ kind: 'prayer', title: text, text, gain: 0 });
  server.service.items.push(prayer('Typed in'), prayer('Recorded'));
  const tab = tabOn(server);
  const saver = tab.saver();
  await saver.sync();
  const [song, typedIn, recorded] = saver.edits.draft.items.map(({ key }) => key);
  saver.type('new/reference', { text: 'Psalm 2', known: [] });
  saver.type(`${typedIn}/text`, { text: 'Typed in, and', known: ['Typed in'] });
  saver.holdTake(recorded, { sound: new Blob([]), format: 'webm', times: [0] });
  server.service.items.length = 1;
  server.version++;
  saver.changeItem(song, { live: true });
  await saver.sync();
  expect(server.service.items).toMatchObject([{ live: true }, { text: 'Typed in' }, { text: 'Recorded' }]);
  tab.reload();
  expect(Object.values(tab.saver().edits.typing).map(({ text }) => text)).toEqual(['Psalm 2', 'Typed in, and']);
  tab.close();
});
