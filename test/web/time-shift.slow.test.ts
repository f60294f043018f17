import { expect, test } from 'vitest';
import { useBrowser } from '../support/browser.ts';
import { decode } from '../support/media.ts';
import { checkPage, failOnErrors, pitch, press, sees } from '../support/pages.ts';
import { publish, serve } from '../support/server.ts';
import { toneLevel } from '../support/sound.ts';

const open = await useBrowser();
const PATIENT = { timeout: 60_000 };

test('a page and a plain player go back to the opening words, and one tap rejoins the group', async () => {
  const { api, rooms } = await serve();
  const { rtmpUrl, listenUrl, hlsUrl } = (await api('PATCH', '/rooms/main', { background: null })).body;
  const page = await open(listenUrl, { before: failOnErrors });
  await press(page, 'Listen');
  publish(rtmpUrl, "aevalsrc='0.2*sin(2*PI*t*if(lt(t,12),700,1500))':s=48000");
  await expect.poll(() => rooms.main.broadcast?.desk.quietSeconds).toBeLessThan(1);
  const opening = new Date(Date.now() + 4000);
  await expect.poll(() => pitch(page), PATIENT).toBe(1500);

  await page.getByText('Hear something again').click();
  await press(page, 'From the beginning');
  await sees(page, /You are 0:\d\d behind the others/);
  await expect.poll(() => pitch(page), PATIENT).toBe(700);
  await expect.poll(async () => (await api('GET', '/rooms/main/listeners')).body[0].inStep).toBe(false);
  await checkPage(page, 'gone-back');
  await press(page, 'Rejoin the others');
  await expect.poll(() => pitch(page), PATIENT).toBe(1500);
  expect(await page.getByText('Rejoin the others').count()).toBe(0);

  // A plain player starts up to four segments back, which has to be after the 12 s of the opening.
  await expect.poll(() => Date.now() - opening, PATIENT).toBeGreaterThan(20_000);
  const hasOpening = async (query) => {
    const sound = await decode(hlsUrl + query, '-t', '1');
    return toneLevel(sound, 700) > -40;
  };
  const anHourEast = new Date(opening.getTime() + 3600_000).toISOString().replace('Z', '+01:00');
  const secondsAgo = (Date.now() - opening) / 1000;
  const queries = [`?from=${anHourEast}`, `?from=${secondsAgo}`, '?from=0'];
  expect(await Promise.all(queries.map(hasOpening))).toEqual([true, true, false]);
  const refusal = await fetch(`${hlsUrl}?from=yesterday`);
  expect([refusal.status, (await refusal.json()).detail]).toEqual([400, expect.stringContaining('seconds back')]);
});
