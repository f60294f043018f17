import { useEffect } from 'preact/hooks';
import type { Api } from '../api.ts';
import { useLeaveWarning, useModel } from '../hooks.ts';
import { Microphone } from './microphone.ts';
import { HeadphoneMonitor } from './monitor.ts';
import { Uplink } from './uplink.ts';

/** All that one speaker needs, host or guest. */
export interface SpeakerAudio {
  microphone: Microphone;
  uplink: Uplink;
  monitor: HeadphoneMonitor;
  /** Opens the microphone if need be, and goes on air. */
  start(options?: { patiently: boolean }): Promise<void>;
  stop(): void;
}

/**
 * Keeps the screen on, since a phone that goes to sleep stops sending. The lock is taken again whenever the tab is
 * shown, as the browser releases it when the tab is hidden.
 */
function stayAwake(): () => void {
  const wakeLock: WakeLock | undefined = navigator.wakeLock;
  let held: Promise<WakeLockSentinel | undefined> | undefined;
  const hold = (): void => {
    if (!document.hidden) held = wakeLock?.request('screen').catch(() => undefined);
  };
  hold();
  document.addEventListener('visibilitychange', hold);
  return () => {
    document.removeEventListener('visibilitychange', hold);
    void held?.then((lock) => lock?.release());
  };
}

/** `path` is where the API has this speaker's sockets. */
export function useVoice(api: Api, path: string): SpeakerAudio {
  const microphone = useModel((onChange) => new Microphone(onChange));
  const uplink = useModel((onChange) => new Uplink(api, `${path}/microphone`, microphone, onChange));
  const monitor = useModel((onChange) => new HeadphoneMonitor(api, `${path}/monitor`, onChange));
  const isLive = uplink.state !== 'off';
  useLeaveWarning(isLive);
  useEffect(() => (isLive ? stayAwake() : undefined), [isLive]);
  return {
    microphone,
    uplink,
    monitor,
    async start({ patiently } = { patiently: false }) {
      if (!microphone.stream) await microphone.open();
      if (microphone.stream) uplink.start(patiently);
    },
    stop() {
      uplink.close();
      microphone.close();
    },
  };
}
