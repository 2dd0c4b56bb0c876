import { spawn } from 'node:child_process';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { onTestFinished } from 'vitest';

export interface Options {
  env?: NodeJS.ProcessEnv;
  cwd?: string;
  input?: string | Uint8Array;
}

/** Starts a program, and stops it when the test ends. */
export function launch(program: string, args: string[], { env, cwd, input }: Options = {}) {
  const child = spawn(program, args, { cwd, env: { ...process.env, ...env } });
  const chunks: Buffer[] = [];
  const seen = {
    child,
    stderr: '',
    code: undefined as number | null | undefined,
    get bytes() {
      return Buffer.concat(chunks);
    },
    get stdout() {
      return this.bytes.toString();
    },
    ended: once(child, 'close').then(([code]) => (seen.code = code)),
    stop(signal: NodeJS.Signals = 'SIGTERM') {
      child.kill(signal);
      return seen.ended;
    },
  };
  child.stdout.on('data', (chunk) => chunks.push(chunk));
  child.stderr.on('data', (chunk) => (seen.stderr += chunk));
  child.stdin.on('error', () => undefined);
  if (input !== undefined) child.stdin.end(input);
  onTestFinished(async () => void (await seen.stop()));
  return seen;
}

export async function run(program: string, args: string[], options: Options = {}) {
  const started = launch(program, args, { input: '', ...options });
  await started.ended;
  return started;
}

export function isAlive(pid: number) {
  try {
    return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

export async function freeUdpPort() {
  const socket = createSocket('udp4').bind(0, '127.0.0.1');
  await once(socket, 'listening');
  const { port } = socket.address();
  await new Promise<void>((resolve) => socket.close(resolve));
  return port;
}

export async function freeTcpPort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await new Promise((resolve) => server.close(resolve));
  return port;
}
