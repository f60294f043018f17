import { expect, test } from 'vitest';
import { useBrowser } from '../../support/browser.ts';
import { checkPage, failOnErrors, follow, press, sees } from '../../support/pages.ts';
import { serve } from '../../support/server.ts';

const launch = await useBrowser();
const silence = (title, seconds = 5) => ({ kind: 'silence', title, seconds });
const titleField = (page) => page.getByLabel('Title', { exact: true });
const itemsOn = (page) => page.locator('.item > strong').allTextContents();
const SERVICE = '**/api/services/*';

async function retitle(page, title) {
  await titleField(page).fill(title);
  await titleField(page).press('Tab');
}

async function withService(...titles) {
  const server = await serve();
  const { id } = (
    await server.api('POST', '/services', { title: 'Compline', items: titles.map((title) => silence(title)) })
  ).body;
  const path = `/services/${id}`;
  async function edit() {
    const page = await launch(server.studioUrl, { before: failOnErrors });
    await follow(page, 'Services');
    await follow(page, 'Compline');
    await sees(page, 'Saved and ready');
    return page;
  }
  const read = async () => (await server.api('GET', path)).body;
  const stored = async () => read().then(({ title, items }) => [title, ...items.map((item) => item.title)]);
  const changeElsewhere = async (changes) => server.api('PUT', path, { ...(await read()), ...changes });
  return { ...server, path, edit, stored, changeElsewhere };
}

test('two tabs take up each other’s changes, and the host chooses where both changed one field', async () => {
  const { edit, stored } = await withService('One', 'Two');
  const [first, second] = [await edit(), await edit()];
  await press(first, 'Move Two up');
  await expect.poll(() => itemsOn(second)).toEqual(['Two', 'One']);

  await second.route(SERVICE, (route) => route.abort());
  await press(first, 'Remove One');
  await retitle(first, 'Vespers');
  await expect.poll(stored).toEqual(['Vespers', 'Two']);
  await retitle(second, 'Night prayer');
  await press(second, 'Add a silence');
  await second.unroute(SERVICE);
  await sees(second, /Yours: Night prayer\s*Theirs: Vespers/);
  await second.reload();
  await sees(second, 'Choose which to keep');
  expect(await stored()).toEqual(['Vespers', 'Two']);
  await checkPage(second, 'clash');
  await press(second, 'Keep mine');
  await expect.poll(stored).toEqual(['Night prayer', 'Two', 'Silence']);
  await expect.poll(() => titleField(first).inputValue()).toBe('Night prayer');
});

test('a save that is overtaken on its way is merged and sent again', async () => {
  const { edit, stored, changeElsewhere } = await withService('One');
  const host = await edit();
  let puts = 0;
  await host.route(SERVICE, async (route) => {
    if (route.request().method() === 'PUT' && ++puts === 1) await changeElsewhere({ title: 'Vespers' });
    await route.continue();
  });
  await press(host, 'Add a silence');
  await expect.poll(stored).toEqual(['Vespers', 'One', 'Silence']);
  expect(puts).toBe(2);
});

test('text that is still being typed outlasts another’s change, a change of screen and a reload', async () => {
  const { edit, stored, changeElsewhere } = await withService('One');
  const host = await edit();
  await titleField(host).fill('Night pr');
  await sees(host, 'What you typed is not saved yet');
  await changeElsewhere({ title: 'Vespers', items: [silence('One'), silence('Two')] });
  await sees(host, /Yours: Night pr\s*Theirs: Vespers/);
  await host.goBack();
  await follow(host, '“Vespers” has changes that are not saved');
  await host.reload();
  await press(host, 'Keep mine');
  await expect.poll(stored).toEqual(['Night pr', 'One', 'Two']);

  await host.getByLabel('Seconds').first().fill('12');
  await host.reload();
  await sees(host, 'You typed this earlier');
  await checkPage(host, 'left-over');
  await press(host, 'Save it');
  await sees(host, '0:17 in all');
  await sees(host, 'Saved and ready');
});

test('a save that fails is not called saved, and is retried after a reload, from any screen', async () => {
  const { edit, stored, room } = await withService('One');
  const host = await edit();
  await host.route(SERVICE, (route) => (route.request().method() === 'PUT' ? route.abort() : route.continue()));
  await press(host, 'Add a silence');
  await sees(host, 'Evensong cannot be reached');
  await press(host, 'Play for everyone');
  await sees(host, 'Nothing was played, because your latest changes');
  expect((await room()).session).toBeNull();
  await checkPage(host, 'unsaved');
  await follow(host, 'Library');
  await host.reload();
  await sees(host, 'Record a prayer');
  await host.unroute(SERVICE);
  await expect.poll(stored).toEqual(['Compline', 'One', 'Silence']);
});

test('a new service is still there after a reload, before and after its first item', async () => {
  const { studioUrl, api } = await serve();
  const host = await launch(studioUrl, { before: failOnErrors });
  await follow(host, 'Services');
  await follow(host, 'New service');
  await retitle(host, 'Advent');
  await host.reload();
  expect(await titleField(host).inputValue()).toBe('Advent');
  await press(host, 'Add a silence');
  await sees(host, 'Saved and ready');
  await host.reload();
  await sees(host, 'Saved and ready');
  expect((await api('GET', '/services')).body).toMatchObject([{ title: 'Advent' }]);
  await follow(host, 'Services');
  await follow(host, 'New service');
  await sees(host, 'once it has something in it');
  expect(await titleField(host).inputValue()).toBe('New service');
});

test('removing an item can be undone, and removing the last is not called saved', async () => {
  const { edit, stored } = await withService('One', 'Two');
  const host = await edit();
  await press(host, 'Remove One');
  await expect.poll(stored).toEqual(['Compline', 'Two']);
  await press(host, 'Remove Two');
  await sees(host, 'Not saved: a service needs at least one item');
  await checkPage(host, 'emptied');
  await host.getByRole('button', { name: 'Undo' }).last().press('Enter');
  await sees(host, 'Saved and ready');
  await follow(host, 'Services');
  await press(host, 'Undo');
  await expect.poll(stored).toEqual(['Compline', 'One', 'Two']);
});

test('changes to a service that was deleted elsewhere can be saved as a new one', async () => {
  const { edit, api, path } = await withService('One');
  const host = await edit();
  await host.route(SERVICE, (route) => route.abort());
  await retitle(host, 'Vespers');
  await api('DELETE', path);
  await host.unroute(SERVICE);
  await press(host, 'Save as a new service');
  await sees(host, 'Saved and ready');
  await host.reload();
  await sees(host, 'Saved and ready');
  expect((await api('GET', '/services')).body).toMatchObject([{ title: 'Vespers' }]);
});

test('“Play for everyone” waits for a save that is under way', async () => {
  const { edit, room } = await withService('One');
  const host = await edit();
  let release = () => {};
  const pressed = new Promise((resolve) => {
    release = resolve;
  });
  await host.route(SERVICE, (route) => pressed.then(() => route.continue()));
  await press(host, 'Add a silence');
  await press(host, 'Play for everyone');
  release();
  await expect.poll(room).toMatchObject({ session: { items: [{ title: 'One' }, { title: 'Silence' }] } });
});

test('“Play for everyone” says so when the latest version has failed', async () => {
  const { edit, room } = await withService('One');
  const host = await edit();
  await host.route(SERVICE, async (route) => {
    const response = await route.fetch();
    await route.fulfill({ response, json: { ...(await response.json()), state: 'failed', error: 'It is damaged.' } });
  });
  await press(host, 'Play for everyone');
  await sees(host, 'could not be prepared');
  expect((await room()).session).toBeNull();
  await host.unrouteAll({ behavior: 'wait' });
  await press(host, 'Play the last version that worked');
  await expect.poll(room).toMatchObject({ session: { title: 'Compline' } });
});

test('signing out forgets what was not saved', async () => {
  const { edit } = await withService('One');
  const host = await edit();
  await press(host, 'Remove One');
  await follow(host, 'Room');
  expect(await host.evaluate(() => sessionStorage.length)).toBe(1);
  await press(host, 'Sign out');
  await press(host, 'Yes, sign out');
  await sees(host, 'Welcome to Evensong');
  expect(await host.evaluate(() => sessionStorage.length)).toBe(0);
});
