import fc from 'fast-check';
import { expect, test } from 'vitest';
import { AttendanceReporter } from '../../../web/attendance/reporter.ts';
import { weeksOf } from '../../../web/studio/attendance/weeks.ts';

function device(random = 0) {
  let kept = 'null';
  let now = 0;
  const sent = [];
  const link = { isUp: true };
  const open = () =>
    new AttendanceReporter({
      load: () => JSON.parse(kept) ?? undefined,
      keep(progress) {
        kept = JSON.stringify(progress);
      },
      async send(report) {
        sent.push({ ...report, at: now });
        return link.isUp;
      },
      random: () => random,
    });
  let reporter = open();
  const tick = (reading) =>
    reporter.tick(now, { service: 'first', isListening: true, people: 1, listeners: 0, ...reading });
  tick({});
  return {
    sent,
    link,
    async pass(seconds, reading = {}, step = 1) {
      for (const end = now + seconds; now < end; ) {
        now += step;
        await tick(reading);
      }
    },
    reload() {
      reporter.flush();
      reporter = open();
      tick({});
    },
  };
}

test('a device reports once if it has listened for five minutes in all, through any pauses and reloads', async () => {
  const spell = fc.record({
    seconds: fc.integer({ min: 1, max: 150 }),
    isListening: fc.boolean(),
    reloads: fc.boolean(),
  });
  const property = fc.asyncProperty(fc.array(spell, { maxLength: 12 }), async (spells) => {
    const { pass, reload, sent } = device();
    for (const { seconds, isListening, reloads } of spells) {
      await pass(seconds, { isListening });
      if (reloads) reload();
    }
    const heard = spells.reduce((sum, { seconds, isListening }) => sum + (isListening ? seconds : 0), 0);
    expect(sent).toHaveLength(heard >= 300 ? 1 : 0);
  });
  await fc.assert(property, { seed: 1, numRuns: 100 });
});

test('it keeps its id to change its number, and takes a new one for the next service', async () => {
  const { pass, reload, sent } = device();
  await pass(400);
  reload();
  await pass(10, { people: 3 });
  await pass(400, { service: 'second', people: 3 });
  expect(sent.map(({ attendanceId, people }) => `${attendanceId} ${people}`)).toEqual([
    'first 1',
    'first 3',
    'second 3',
  ]);
  expect(sent.map(({ device }) => device === sent[0].device)).toEqual([true, true, false]);
});

test('in a crowd it waits its turn, tries again after a failure, and does not wait when it is closed', async () => {
  const { pass, link, sent } = device(0.5);
  link.isUp = false;
  await pass(330, { listeners: 5000 });
  link.isUp = true;
  await pass(300, { listeners: 5000 });
  expect(sent.map(({ at }) => at)).toEqual([325, 370]);

  const leaving = device(0.5);
  await leaving.pass(301, { listeners: 5000 });
  leaving.reload();
  expect(leaving.sent[0].at).toBe(301);
});

test('time asleep is not listening', async () => {
  const { pass, sent } = device();
  await pass(3600, {}, 3600);
  expect(sent).toEqual([]);
});

test('a week runs from Sunday, and shows its fullest service', () => {
  const on = (day, hour, people, mostAtOnce = 1) => ({
    startedAt: new Date(2027, 2, day, hour).toISOString(),
    people,
    mostAtOnce,
  });
  const weeks = weeksOf([on(6, 23, 99), on(7, 0, 8), on(13, 23, 12), on(28, 9, 0, 5)], new Date(2027, 2, 30), 4);
  expect(weeks.map(({ start, people }) => `${start.getDate()}: ${people}`)).toEqual([
    '7: 12',
    '14: 0',
    '21: 0',
    '28: 5',
  ]);
});
