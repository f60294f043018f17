import { localTime } from '../../shared/connection.ts';

/** When sound that is scheduled for this time of a context leaves the speaker, on the device's clock, as the browser sees it. */
export function heardAtOf(context: AudioContext, time: number): number {
  const { contextTime, performanceTime } = context.getOutputTimestamp?.() ?? {};
  if (contextTime && performanceTime) return performanceTime / 1000 + time - contextTime;
  return localTime() + time - context.currentTime + (context.baseLatency ?? 0) + (context.outputLatency ?? 0);
}

/** How long the browser says that a microphone's sound takes to reach the page. */
export function inputLatencyOf(stream: MediaStream): number {
  const settings: { latency?: number; deviceId?: string } | undefined = stream.getAudioTracks()[0]?.getSettings();
  return settings?.latency ?? 0;
}
