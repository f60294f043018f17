import { useRef } from 'preact/hooks';
import { useModel } from '../../shared/redraw.ts';
import { wakeScreenInTap } from '../../shared/screen-awake.ts';
import type { Api } from '../api.ts';
import { useLeaveWarning } from '../hooks.ts';
import { useKeepRunning } from '../keep-running.ts';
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
  /** Turns the microphone off at once, and resolves when what was said has been sent. */
  stop(): Promise<void>;
}

/** `path` is where the API has this speaker's sockets. `identity` is added to their query, to say who is speaking. */
export function useVoice(api: Api, path: string, identity: Record<string, string> = {}): SpeakerAudio {
  // The models outlive this call, and each new socket must give the name as it then is.
  const latest = useRef(identity);
  latest.current = identity;
  const sockets = {
    socket(address: string): WebSocket {
      const url = new URL(api.url(address));
      for (const [name, value] of Object.entries(latest.current)) url.searchParams.set(name, value);
      return api.socket(url.href);
    },
  };
  const microphone = useModel((onChange) => new Microphone(onChange));
  const monitor = useModel((onChange) => new HeadphoneMonitor(sockets, `${path}/monitor/timed`, onChange));
  const uplink = useModel(
    (onChange) =>
      new Uplink(sockets, `${path}/microphone/resumable`, microphone, onChange, (local) => monitor.songTimeAt(local)),
  );
  const isLive = uplink.isSending;
  useLeaveWarning(isLive);
  useKeepRunning(isLive);
  return {
    microphone,
    uplink,
    monitor,
    async start({ patiently } = { patiently: false }) {
      wakeScreenInTap();
      if (!microphone.stream) await microphone.open();
      if (microphone.stream) uplink.start(patiently);
    },
    stop() {
      const sent = uplink.finish();
      microphone.close();
      return sent;
    },
  };
}
