import { execFile, spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, vi } from 'vitest';
import { freeTcpPort } from '../support/processes.js';
import type { Card } from './card.js';

export function execute(program: string, args: string[], options = {}) {
  return new Promise<{ code: number; stdout: string; stderr: string }>((resolve) => {
    const child = execFile(program, args, options, (_, stdout, stderr) =>
      resolve({ code: child.exitCode ?? -1, stdout: String(stdout), stderr: String(stderr) }),
    );
    child.stdin!.end();
  });
}

/** QEMU's `virt` machine on the card. It can reach nothing; only SSH comes in, from loopback. */
export class Guest {
  port = 0;
  private qemu: ChildProcess | undefined;

  constructor(
    private readonly card: Card,
    readonly user = 'player',
  ) {
    card.sh('ssh-keygen -q -t ed25519 -N "" -C test -f key');
  }

  get publicKey() {
    return readFileSync(join(this.card.folder, 'key.pub'), 'utf8').trim();
  }

  get sshOptions() {
    const settings = {
      IdentityFile: join(this.card.folder, 'key'),
      IdentitiesOnly: 'yes',
      UserKnownHostsFile: join(this.card.folder, 'known-hosts'),
      StrictHostKeyChecking: 'accept-new',
      BatchMode: 'yes',
      ConnectTimeout: 20,
      ServerAliveInterval: 30,
      ControlMaster: 'auto',
      ControlPath: join(this.card.folder, 'ssh'),
      ControlPersist: 600,
    };
    return [
      '-F',
      '/dev/null',
      ...Object.entries(settings).map(([key, value]) => `-o${key}=${value}`),
    ];
  }

  async powerOn() {
    this.port ||= await freeTcpPort();
    const args = `-M virt -cpu cortex-a53 -smp 2 -m 1024 -display none -serial file:console.log
      -kernel kernel -initrd initrd -drive file=card.img,format=raw,if=virtio -device virtio-rng-pci
      -netdev user,id=net,restrict=on,hostfwd=tcp:127.0.0.1:${this.port}-:22 -device virtio-net-pci,netdev=net,romfile=`;
    const cmdline = `${this.card.cmdline} console=ttyAMA0 quiet`;
    this.qemu = spawn('qemu-system-aarch64', [...args.split(/\s+/), '-append', cmdline], {
      cwd: this.card.folder,
      stdio: ['ignore', 'ignore', 'inherit'],
    });
  }

  async boot() {
    await this.powerOn();
    await this.until('systemctl is-active tapehall');
  }

  /** Tries a command until it succeeds, through restarts too. */
  until = (command: string) =>
    vi.waitFor(() => this.run(command), { timeout: 900_000, interval: 2000 });

  async cutPower() {
    const { qemu } = this;
    this.qemu = undefined;
    if (qemu?.kill('SIGKILL')) await once(qemu, 'exit');
    await execute('ssh', this.sshArguments('-O', 'exit'));
  }

  sshArguments = (...options: string[]) => [
    ...options,
    ...this.sshOptions,
    '-p',
    String(this.port),
    `${this.user}@127.0.0.1`,
  ];

  ssh = (command: string, ...options: string[]) =>
    execute('ssh', [...this.sshArguments(...options), command]);

  async run(command: string) {
    const { code, stdout, stderr } = await this.ssh(command);
    expect(code, `${command}\n${stdout}${stderr}`).toBe(0);
    return stdout.trim();
  }

  json = async (command: string) => JSON.parse(await this.run(`tapehall ${command} --json`));

  /** Straight to the control socket, since emulated Node takes ten seconds to start. */
  async ask(call: string, args = {}) {
    const script = `import socket, sys
box = socket.socket(socket.AF_UNIX); box.connect("/data/tapehall/control.sock")
box.send(sys.argv[1].encode() + b"\\n"); print(box.makefile().readline())`;
    return JSON.parse(await this.run(`python3 -Sc '${script}' '${JSON.stringify({ call, args })}'`))
      .result;
  }

  /** Starts a command that goes on. */
  follow(command: string) {
    const child = spawn('ssh', [...this.sshArguments(), command]);
    const seen = { output: '', input: child.stdin, ended: once(child, 'close') };
    for (const stream of [child.stdout, child.stderr])
      stream.on('data', (text) => (seen.output += text));
    return seen;
  }
}
