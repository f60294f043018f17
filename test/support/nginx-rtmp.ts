import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { freePort } from '../../bench/support/ports.ts';
import { scratch } from './media.ts';
import { findProgram, runProgram, untilListening } from './programs.ts';

const MODULE = '/usr/lib/nginx/modules/ngx_rtmp_module.so';

const recordInto = (folder) => `record all; record_path ${folder};`;

/** nginx-rtmp, which refuses everyone at `closedUrl`. What is published to `url` is recorded, or as `directives` say. */
export async function nginxRtmp(skip, directives = recordInto) {
  if (!existsSync(MODULE)) skip('libnginx-mod-rtmp is not installed');
  const [folder, port] = [scratch(), await freePort()];
  const applications = `application live { live on; ${directives(folder)} }
    application closed { live on; deny publish all; }`;
  const config = `load_module ${MODULE}; daemon off; master_process off; pid ${folder}/pid; events {}
    rtmp { access_log off; server { listen 127.0.0.1:${port}; ${applications} } }`;
  writeFileSync(join(folder, 'config'), config);
  const nginx = {
    port,
    folder,
    url: `rtmp://127.0.0.1:${port}/live`,
    closedUrl: `rtmp://127.0.0.1:${port}/closed`,
    process: undefined,
    keys: () => readdirSync(folder).flatMap((name) => (name.endsWith('.flv') ? name.slice(0, -4) : [])),
    pathOf: (key) => join(folder, `${key}.flv`),
    recording: (key) => readFileSync(nginx.pathOf(key)),
    async start() {
      nginx.process = runProgram(findProgram('nginx', skip), ['-e', 'stderr', '-c', join(folder, 'config')]);
      await untilListening(port);
    },
  };
  await nginx.start();
  return nginx;
}
