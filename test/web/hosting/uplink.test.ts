import { expect, onTestFinished, test, vi } from 'vitest';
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
