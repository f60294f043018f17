import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from './media.ts';
import { runProgram } from './programs.ts';

/** Runs one site of a Caddyfile at a loopback address, with a certificate of its own making. */
export function runCaddy(site, address) {
  const folder = scratch();
  const options = '{\nadmin off\nauto_https disable_redirects\nskip_install_trust\nlocal_certs\n}\n';
  writeFileSync(join(folder, 'Caddyfile'), options + site.replace(/^[\w.]+ \{/m, `${address} {\nbind 127.0.0.1`));
  runProgram('caddy', ['run'], { cwd: folder, env: { XDG_CONFIG_HOME: folder, XDG_DATA_HOME: folder } });
}
