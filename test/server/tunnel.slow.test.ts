import { once } from 'node:events';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { request } from 'node:https';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { freePort } from '../../bench/support/ports.ts';
import { runCaddy } from '../support/caddy.ts';
import { scratch } from '../support/media.ts';
import { certificate, findProgram, runProgram, untilListening } from '../support/programs.ts';
import { serve } from '../support/server.ts';

const deployed = (name) => readFileSync(join('deploy', name), 'utf8');

/** Runs sshd with the manual's rules, and returns a function that opens the manual's tunnel to a port. */
async function runSshd(sshd, remotePort) {
  const { username, uid } = userInfo();
  // As root, sshd needs this empty folder, which its system service would have made.
  if (uid === 0) mkdirSync('/run/sshd', { recursive: true, mode: 0o755 });
  const folder = scratch();
  const [hostKey, key, config] = ['host', 'church', 'config'].map((name) => join(folder, name));
  await Promise.all([hostKey, key].map((path) => execa('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', path])));
  writeFileSync(join(folder, 'authorized'), readFileSync(`${key}.pub`));
  const port = await freePort();
  const rules = deployed('sshd-tunnel.conf').replace('User tunnel', `User ${username}`).replace('8080', remotePort);
  const own = [`ListenAddress 127.0.0.1:${port}`, `HostKey ${hostKey}`, `AuthorizedKeysFile ${folder}/authorized`];
  writeFileSync(config, [...own, 'StrictModes no', 'PidFile none', 'PasswordAuthentication no', rules].join('\n'));
  runProgram(sshd, ['-D', '-e', '-f', config]);
  await untilListening(port);

  const login = ['-F', 'none', '-p', String(port), '-i', key, '-o', 'IdentitiesOnly=yes'];
  const knownHosts = ['-o', 'StrictHostKeyChecking=accept-new', '-o', `UserKnownHostsFile=${key}.hosts`];
  const [, recipe] = /^ExecStart=\S+ (.*) -R \S+ tunnel@\S+$/m.exec(deployed('evensong-tunnel.service'));
  return (localPort) => {
    const forward = ['-R', `127.0.0.1:${remotePort}:127.0.0.1:${localPort}`];
    return runProgram('ssh', [...login, ...knownHosts, ...recipe.split(' '), ...forward, `${username}@127.0.0.1`]);
  };
}

test.runIf(process.platform === 'linux')(
  'behind Caddy and an SSH tunnel, the address checks out, and each listener is told apart',
  async ({ skip }) => {
    const [sshd] = ['sshd', 'ssh', 'caddy'].map((program) => findProgram(program, skip));
    const [publicPort, remotePort, port] = [await freePort(), await freePort(), await freePort()];
    const publicUrl = `https://127.0.0.1:${publicPort}`;
    const [{ tlsCert, tlsKey }, openTunnel] = await Promise.all([certificate(skip), runSshd(sshd, remotePort)]);
    const site = deployed('Caddyfile').replace(
      /reverse_proxy \S+/,
      `tls ${tlsCert} ${tlsKey}\nreverse_proxy 127.0.0.1:${remotePort}`,
    );
    runCaddy(site, publicUrl);
    await untilListening(publicPort);

    async function doctor(env = { NODE_EXTRA_CA_CERTS: tlsCert }) {
      const ports = ['--host', '127.0.0.1', '--port', String(port), '--rtmp-port', '0'];
      const args = ['dist/cli/main.js', 'doctor', ...ports, '--data', scratch(), '--public-url', publicUrl];
      return (await runProgram(process.execPath, args, { env })).stdout.split('\n').at(-1);
    }
    expect(await doctor()).toMatch(/^PROBLEM .*502.*Start the tunnel/);
    openTunnel(port);
    await untilListening(remotePort);
    expect(await doctor()).toMatch(/^ok .*leads back here/);

    const server = await serve({ port, publicUrl, denyListen: ['127.0.0.4'] });
    const [trusting, wary] = await Promise.all([doctor(), doctor({})]);
    expect(trusting).toMatch(/^ok .*leads back here/);
    expect(wary).toMatch(/^PROBLEM .*certificate is not trusted/);

    /** A request to the public address, from one of this computer's loopback addresses. */
    async function from(localAddress, { passphrase, headers } = {}) {
      const form = { Origin: publicUrl, 'Content-Type': 'application/x-www-form-urlencoded' };
      const options = { localAddress, ca: readFileSync(tlsCert), agent: false, headers: { ...form, ...headers } };
      const sent = request(`${publicUrl}/r/main`, { ...options, method: passphrase ? 'POST' : 'GET' });
      const [response] = await once(sent.end(passphrase && `passphrase=${passphrase}`), 'response');
      return { status: response.statusCode, cookie: response.headers['set-cookie']?.[0], body: await text(response) };
    }
    expect((await from('127.0.0.4')).status).toBe(403);
    expect((await from('127.0.0.2')).status).toBe(200);

    await server.api('PATCH', '/rooms/main', { passphrase: 'amen' });
    await Promise.all(Array.from({ length: 20 }, (_, index) => from('127.0.0.2', { passphrase: `wrong${index}` })));
    expect((await from('127.0.0.2', { passphrase: 'amen' })).status).toBe(429);
    const { cookie } = await from('127.0.0.3', { passphrase: 'amen' });
    expect(cookie).toMatch(/HttpOnly.*; Secure$/);
    expect((await from('127.0.0.3', { headers: { Cookie: cookie.split(';')[0] } })).status).toBe(200);
  },
);
