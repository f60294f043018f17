// npm run bench -- <name> [case ...]
import { cpus } from 'node:os';

const BENCHMARKS: Record<string, () => Promise<{ run(): Promise<void> }>> = {
  room: () => import('./room.ts'),
  circle: () => import('./circle.ts'),
  soak: () => import('./soak.ts'),
  sync: () => import('./sync.ts'),
  delay: () => import('./delay.ts'),
  links: () => import('./links.ts'),
  singing: () => import('./singing.ts'),
  video: () => import('./video.ts'),
  crowd: () => import('./crowd.ts'),
  scaling: () => import('./scaling.ts'),
  faults: () => import('./faults.ts'),
  prayers: () => import('./prayers.ts'),
  lists: () => import('./lists.ts'),
  services: () => import('./services.ts'),
};

const load = BENCHMARKS[process.argv[2] ?? ''];
if (load) {
  console.log(`${cpus().length} × ${cpus()[0]?.model}, Node ${process.version}`);
  await (await load()).run();
} else {
  console.error(`Name a benchmark: ${Object.keys(BENCHMARKS).join(', ')}.`);
  process.exitCode = 1;
}
