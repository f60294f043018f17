// Preloaded into the server. It steps the wall clock of that process alone, and weighs its memory.
import { createServer } from 'node:http';

let offset = 1000 * Number(process.env.PROBE_CLOCK_OFFSET);
const realNow = Date.now;
Date.now = () => realNow() + offset;
globalThis.Date = new Proxy(Date, {
  construct: (target, args, newTarget) => Reflect.construct(target, args.length > 0 ? args : [Date.now()], newTarget),
});

const server = createServer((request, response) => {
  const [, command, value] = request.url.split('/');
  if (command === 'clock') offset = 1000 * Number(value);
  // Buffers that one collection finds are counted until the next.
  else for (const _ of [1, 2]) globalThis.gc();
  response.setHeader('Connection', 'close').end(JSON.stringify(process.memoryUsage()));
});
server.listen(process.env.PROBE_SOCKET).unref();
