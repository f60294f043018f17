import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { connect } from 'node:net';
import { delimiter, join } from 'node:path';
import { execa } from 'execa';
import { expect, onTestFinished } from 'vitest';
import { scratch } from './media.ts';

/** The path of a system program. Where it is absent, the test is skipped with its own `skip`. */
export function findProgram(program, skip) {
  const folders = [...process.env.PATH.split(delimiter), '/usr/sbin'];
  return folders.map((folder) => join(folder, program)).find(existsSync) ?? skip(`${program} is not installed`);
}

/** A process that is killed when the test ends. Awaiting it never throws. */
export function runProgram(program, args, options = {}) {
  const child = execa(program, args, { reject: false, killSignal: 'SIGKILL', stdin: 'ignore', ...options });
  onTestFinished(async () => {
    child.kill();
    await child;
  });
  return child;
}

/** Waits until something listens on a loopback port. */
export async function untilListening(port) {
  const knock = async () => {
    const socket = connect(port, '127.0.0.1');
    await once(socket, 'connect');
    return socket.destroy().destroyed;
  };
  await expect.poll(knock).toBe(true);
}

/** The settings for a self-signed certificate of 127.0.0.1. */
export async function certificate(skip) {
  const folder = scratch();
  const [tlsCert, tlsKey] = ['cert.pem', 'key.pem'].map((name) => join(folder, name));
  const subject = ['-subj', '/CN=127.0.0.1', '-addext', 'subjectAltName=IP:127.0.0.1'];
  const files = ['-keyout', tlsKey, '-out', tlsCert];
  await execa(findProgram('openssl', skip), ['req', '-x509', '-newkey', 'rsa:2048', '-nodes', ...files, ...subject]);
  return { tlsCert, tlsKey };
}
