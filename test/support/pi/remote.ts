import { once } from 'node:events';
import { createRequire } from 'node:module';
import { createServer, type Socket } from 'node:net';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { tempFolder } from '../files.js';

/** Gives the next box that starts a fake Pi with the reference panel's chips. Returns its remote. */
export function remotePi() {
  const path = join(tempFolder(), 'pi.sock');
  let socket: Socket;
  const server = createServer((client) => (socket = client.on('error', () => 0))).listen(path);
  onTestFinished(() => void server.close());
  const preloads = [
    createRequire(import.meta.url).resolve('tsx'),
    join(import.meta.dirname, 'remote-pi.ts'),
  ];
  vi.stubEnv('FAKE_PI_SOCKET', path);
  vi.stubEnv('NODE_OPTIONS', preloads.map((file) => `--import=${file}`).join(' '));
  return async (...order: unknown[]) => {
    if (!socket) await once(server, 'connection');
    vi.unstubAllEnvs();
    socket.write(`${JSON.stringify(order)}\n`);
    let answer = '';
    while (!answer.endsWith('\n')) answer += await once(socket, 'data');
    return JSON.parse(answer)[0];
  };
}
