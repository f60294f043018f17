import { execa } from 'execa';
import { onTestFinished } from 'vitest';
import { bearer, openSocket } from './access.ts';
import { ffmpeg } from './media.ts';
import { TOKEN } from './server.ts';

const OUTPUTS = {
  webm: ['-c:a', 'libopus', '-cluster_time_limit', '50'],
  ogg: ['-c:a', 'libopus', '-page_duration', '50000'],
  mp4: ['-c:a', 'aac', '-movflags', 'empty_moov+default_base_moof', '-frag_duration', '200000'],
};

/** Stands in for a browser: sends a lavfi source to a microphone's socket, in real time unless `paced` is false. */
export async function speak(url, source, { format = 'webm', key = TOKEN, paced = true, query = {} } = {}) {
  const connection = await openSocket(`${url}?${new URLSearchParams({ format, ...query })}`, bearer(key));
  const args = [
    '-v',
    'error',
    ...(paced ? ['-re'] : []),
    '-f',
    'lavfi',
    '-i',
    source,
    '-ar',
    '48000',
    ...OUTPUTS[format],
  ];
  const options = { reject: false, buffer: false, killSignal: 'SIGKILL', stdin: 'ignore' };
  const encoder = execa(ffmpeg.path, [...args, '-flush_packets', '1', '-f', format, 'pipe:1'], options);
  encoder.stdout.on('data', (bytes) => connection.socket.send(bytes));
  void connection.closed.then(() => encoder.kill());
  onTestFinished(async () => {
    encoder.kill();
    await encoder;
  });
  return connection;
}
