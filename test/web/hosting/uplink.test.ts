import { expect, onTestFinished, test, vi } from 'vitest';
import { GUEST_REFUSALS } from '../../../src/contract/refusals.ts';
import { Capture } from '../../../web/studio/audio/capture.ts';
import { Uplink } from '../../../web/studio/audio/uplink.ts';

test.each([
  [5, 'off'],
  [65, 'reconnecting'],
])('after four faults that are %i s apart, the microphone is %s', (seconds, state) => {
  vi.useFakeTimers();
  vi.stubGlobal('MediaRecorder', { isTypeSupported: () => true });
  vi.spyOn(Capture.prototype, 'keepRecording').mockReturnValue();
  onTestFinished(() => void vi.useRealTimers().unstubAllGlobals().restoreAllMocks());
  const socket = { close() {}, onmessage: undefined };
  const answer = (message) => socket.onmessage?.({ data: JSON.stringify(message) });
  const uplink = new Uplink({ socket: () => socket }, '/microphone', {}, () => {});
  uplink.start(false);
  for (let fault = 0; fault < 4; fault++) {
    for (let second = 0; second < seconds; second++) {
      vi.advanceTimersByTime(1000);
      answer({ received: 0, time: 0 });
    }
    answer({ refused: 'The decoder was lost.', startAgain: true });
  }
  expect(uplink.state).toBe(state);
  uplink.close();
});

test.each([
  ['is told of the end', [GUEST_REFUSALS.ended], GUEST_REFUSALS.ended],
  ['is dismissed', [GUEST_REFUSALS.dismissed], GUEST_REFUSALS.dismissed],
  ['has lost their seat', [GUEST_REFUSALS.full], GUEST_REFUSALS.full],
  ['was cut off at the end', Array(8).fill('The host is not live yet.'), GUEST_REFUSALS.ended],
])('a guest who %s stops trying, and reads why', (_, refusals, shown) => {
  vi.useFakeTimers();
  vi.stubGlobal('MediaRecorder', { isTypeSupported: () => true });
  vi.spyOn(Capture.prototype, 'keepRecording').mockReturnValue();
  onTestFinished(() => void vi.useRealTimers().unstubAllGlobals().restoreAllMocks());
  const socket = { close() {}, onmessage: undefined };
  const uplink = new Uplink({ socket: () => socket }, '/microphone', {}, () => {});
  uplink.start(true);
  for (const message of [{ received: 0, time: 0 }, ...refusals.map((refused) => ({ refused }))]) {
    socket.onmessage({ data: JSON.stringify(message) });
    vi.advanceTimersByTime(2000);
  }
  expect(uplink).toMatchObject({ state: 'off', refusal: shown });
});
