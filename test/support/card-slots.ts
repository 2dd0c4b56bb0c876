import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { claimName } from '../../src/audio/server/jack.js';
import { PACKAGE_ROOT } from '../../src/shared/paths.js';
import type { TestBox } from './box.js';
import { tempFolder } from './files.js';
import { freeUdpPort } from './processes.js';

/** The real jackd, on its dummy driver wherever it is told to open a card that is not busy. */
const jackdScript = (real: string) => `#!/bin/bash
[[ $* =~ hw:([A-Za-z]+) ]] || exec ${real} "$@"
if grep -qw "\${BASH_REMATCH[1]}" "$FAKE_CARDS/busy"; then
  echo "ATTENTION: The playback device \\"\${BASH_REMATCH[0]}\\" is already in use."
  exit 1
fi
[ "$1" = -n ] && JACK_DEFAULT_SERVER=$2
exec ${real} -n "$JACK_DEFAULT_SERVER" -r --sync -t 50 -d dummy -r 48000 -p 2048
`;

/** Gives the boxes of this test sound cards that come, go and refuse to start. */
export function cardSlots(...first: string[]) {
  const real = String(execFileSync('sh', ['-c', 'command -v jackd'])).trim();
  const folder = tempFolder({ jackd: jackdScript(real), busy: '', pcmC0D0p: '', pcmC1D0p: '' });
  const write = (name: string, lines: string[]) =>
    writeFileSync(join(folder, name), lines.join('\n'));
  chmodSync(join(folder, 'jackd'), 0o755);
  write('pcm', ['00-00: PCM : PCM : playback 1', '01-00: PCM : PCM : playback 1']);
  vi.stubEnv('FAKE_CARDS', folder);
  vi.stubEnv('PATH', `${folder}:${process.env.PATH}`);
  vi.stubEnv('NODE_OPTIONS', `--import=${join(import.meta.dirname, 'card-files.js')}`);
  const plug = (...ids: string[]) =>
    write(
      'cards',
      ids.map((id, number) => ` ${number} [${id}]: simple-card - ${id}`),
    );
  plug(...first);
  return { plug, makeBusy: (...ids: string[]) => write('busy', ids) };
}

/** Runs the image's two services, and starts them again as systemd does. Returns what to listen to. */
export async function imageServices() {
  const { name, lock } = await claimName([]);
  vi.stubEnv('JACK_DEFAULT_SERVER', name);
  vi.stubEnv('JACK_NO_START_SERVER', '1');
  vi.stubEnv('TAPEHALL_SERVICES', tempFolder());
  vi.stubEnv('TAPEHALL_SERVER', `127.0.0.1:${await freeUdpPort()}`);
  const script = `while :; do ./jack; sleep 0.1; done &
    while :; do grep -q /jack_${name}_ /proc/net/unix && ./scsynth; sleep 0.2; done`;
  const cwd = join(PACKAGE_ROOT, 'deploy', 'bin');
  const services = spawn('bash', ['-c', script], { cwd, detached: true, stdio: 'ignore' });
  onTestFinished(async () => {
    process.kill(-services.pid!, 'SIGKILL');
    await once(services, 'exit');
    lock.close();
  });
  return { status: async () => ({ audio: { jack: name } }) } as TestBox;
}
