import fc from 'fast-check';
import { expect, test } from 'vitest';
import { PrayerBoard } from '../../../src/features/prayers/prayer-board.ts';
import { prayersAt, rememberShown } from '../../../web/prayers/shown-prayers.ts';

const words = (id) => ({ text: `Request ${id}`, name: null });

/** A board whose host's voice has a backlog, and a page that follows it. */
function service() {
  const waiting = [];
  const page = { known: undefined };
  const receive = (room) => {
    page.known = rememberShown(page.known, room);
  };
  const board = new PrayerBoard('service', {
    whenHeard: (action) => waiting.push(action),
    onChange: () => receive({ playing: { id: 'service' }, prayers: { shown: board.view() } }),
  });
  return {
    board,
    receive,
    heardAt: (time) => waiting.splice(0).map((action) => action(time)),
    textsAt: (time) => prayersAt(page.known?.showings ?? [], time).prayers.map(({ text }) => text),
  };
}

test('however far a page trails, it shows what was up at the moment that it is hearing', () => {
  const steps = fc.array(fc.tuple(fc.constantFrom(...'abcdefg'), fc.boolean()), { maxLength: 30, size: 'max' });
  const followsTheHost = fc.property(steps, (list) => {
    const { board, heardAt, textsAt } = service();
    let up = [];
    const history = list.map(([id, isShown], time) => {
      if (isShown) board.show(id, words(id));
      else board.takeDown(id);
      heardAt(time);
      if (!isShown) up = up.filter((each) => each !== id);
      else if (!up.includes(id)) up = [id, ...up].slice(0, 5);
      return up.map((each) => words(each).text);
    });
    expect(history.map((_, time) => textsAt(time + 0.5))).toEqual(history);
  });
  fc.assert(followsTheHost, { seed: 1 });
});

test('nothing is sent before the host’s voice has caught up, and a deletion does not wait', () => {
  const { board, heardAt, textsAt } = service();
  for (const id of ['a', 'b']) board.show(id, words(id));
  expect(board.view().showings).toEqual([]);
  board.forget('b');
  heardAt(10);
  expect([textsAt(9), textsAt(10)]).toEqual([[], ['Request a']]);
  board.forget('a');
  expect(textsAt(10)).toEqual([]);
});

test('a page keeps a request while it hears the service out, but not once requests are turned off', () => {
  const { board, receive, heardAt, textsAt } = service();
  board.show('a', words('a'));
  heardAt(10);
  receive({ ended: { id: 'service' }, prayers: {} });
  expect(textsAt(11)).toEqual(['Request a']);
  receive({ ended: { id: 'service' } });
  expect(textsAt(11)).toEqual([]);
});

test('a long service keeps few showings, and never drops one that is up', () => {
  const { board, heardAt } = service();
  board.show('first', words('first'));
  for (let count = 0; count < 50; count++) {
    board.show('again', words('again'));
    board.takeDown('again');
  }
  heardAt(1);
  expect([board.view().showings.length, board.up.map(({ id }) => id)]).toEqual([32, ['first']]);
});
