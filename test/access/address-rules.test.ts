import { BlockList } from 'node:net';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { AddressRanges, parseAddress, parseRange } from '../../src/access/address-ranges.ts';
import { AddressRules } from '../../src/access/address-rules.ts';

function lets(lists, use, address) {
  try {
    new AddressRules(lists).check(use, address);
    return true;
  } catch (error) {
    expect(error.kind).toBe('forbidden');
    return false;
  }
}

test.each([
  ['192.0.2.7', '192.0.2.7', true],
  ['192.0.2.7', '192.0.2.70', false],
  ['192.0.2.9/24', '192.0.2.255', true],
  ['192.0.2.0/24', '::ffff:192.0.2.7', true],
  ['192.0.2.0/24', '::ffff:c000:207', true],
  ['::ffff:192.0.2.0/120', '192.0.2.7', true],
  ['::ffff:192.0.2.7', '192.0.2.8', false],
  ['2001:DB8::/32', '2001:db8:0:1::7', true],
  ['fe80::/10', 'fe80::1%br-lan', true],
  ['0.0.0.0/0', '2001:db8::1', false],
  ['::/0', '::ffff:192.0.2.7', false],
])('%s holding %s is %s', (range, address, isIn) => {
  expect(lets({ allowListen: [range] }, 'listen', address)).toBe(isIn);
  expect(lets({ denyPublish: [range] }, 'publish', address)).toBe(!isIn);
});

test('a deny list wins, each use has its own lists, and an unknown address passes only where there is none', () => {
  const lists = { allowPublish: ['192.0.2.0/24'], denyPublish: ['192.0.2.7'] };
  const callers = ['192.0.2.6', '192.0.2.7', '198.51.100.1', undefined];
  expect(callers.map((address) => lets(lists, 'publish', address))).toEqual([true, false, false, false]);
  expect(callers.map((address) => lets(lists, 'listen', address))).toEqual([true, true, true, true]);
});

test.each(['', '192.168.1', '192.168.01.1', '10', '192.0.2.0/33', '192.0.2.0/', '::/129', '::ffff:0:0/64', 'a.test'])(
  '"%s" is no range',
  (text) => expect(() => parseRange(text)).toThrow(/is not an IP address or a range/),
);

test.each([
  ['ipv4', 4, (bytes) => bytes.join('.')],
  ['ipv6', 16, (bytes) => Buffer.from(bytes).toString('hex').match(/..../g).join(':')],
])('%s ranges agree with Node’s BlockList', (family, length, spell) => {
  // Few different bytes, so that addresses often share a long prefix.
  const address = fc
    .array(fc.constantFrom(32, 32, 32, 32, 32, 33, 160), { minLength: length, maxLength: length })
    .map(spell);
  const ranges = fc.array(fc.tuple(address, fc.nat(8 * length)), { maxLength: 4 });
  const agrees = fc.property(ranges, address, (list, asked) => {
    const theirs = new BlockList();
    for (const [first, bits] of list) theirs.addSubnet(first, bits, family);
    const ours = new AddressRanges(list.map((range) => range.join('/')));
    expect(ours.has(parseAddress(asked))).toBe(theirs.check(asked, family));
  });
  fc.assert(agrees, { seed: 7, numRuns: 300 });
});

test.each([
  ['198.51.100.1', '192.0.2.7', '198.51.100.1'],
  ['::ffff:127.0.0.1', '192.0.2.7', '192.0.2.7'],
  ['10.0.0.2', '203.0.113.9, 192.0.2.7', '192.0.2.7'],
  ['::1', '203.0.113.9, 192.0.2.7, 10.0.0.3', '192.0.2.7'],
  ['10.0.0.2', '192.0.2.7:5000', '192.0.2.7'],
  ['10.0.0.2', '[2001:DB8::1]:5000', '2001:db8::1'],
  ['10.0.0.2', '192.0.2.7, unknown', '10.0.0.2'],
  ['10.0.0.2', undefined, '10.0.0.2'],
])('a call from %s, forwarded for %s, is from %s', (peer, forwardedFor, client) => {
  expect(new AddressRules({ trustedProxies: ['10.0.0.0/8'] }).clientOf(peer, forwardedFor)).toBe(client);
});
