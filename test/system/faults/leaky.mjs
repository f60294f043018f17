// Preloaded into a server, to give the fault run something to find.
import { spawn } from 'node:child_process';
import { openSync } from 'node:fs';

const kept = [];
process.on('SIGUSR2', () => {
  kept.push(Buffer.alloc(40e6, 1), openSync(process.execPath));
  // Two, as the picture's ffmpeg may not be running. They would keep the server from stopping.
  for (const child of [spawn('cat'), spawn('cat')]) process.once('SIGTERM', () => child.kill());
});
