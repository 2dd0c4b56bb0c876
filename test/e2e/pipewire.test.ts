import { cpSync, existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { rms } from '../../bench/signal/basics.js';
import { readStereo } from '../../bench/signal/wav.js';
import { PACKAGE_ROOT } from '../../src/shared/paths.js';
import { runBox, startBox } from '../support/box.js';
import { tempFolder } from '../support/files.js';
import { isAlive, launch, run } from '../support/processes.js';
import { strongestFrequency } from '../support/sound.js';

const node = (name: string, kind: string, channels: string, more = '') =>
  `{ factory.name = support.null-audio-sink node.name = ${name} node.description = ${name}
    media.class = ${kind} audio.position = [ ${channels} ] object.linger = true ${more}
    adapter.auto-port-config = { mode = dsp monitor = true position = preserve } }`;
const SPEAKERS = node('speakers', 'Audio/Sink', 'FL FR');

/** A real PipeWire with no card, session bus or network. */
async function startPipeWire(...nodes: string[]) {
  const modules = [
    'protocol-native',
    'metadata',
    'spa-node-factory',
    'client-node',
    'access',
    'adapter',
    'link-factory',
  ];
  const folder = tempFolder({
    'test.conf': `context.properties = { core.daemon = true core.name = pipewire-0 support.dbus = false
      default.clock.min-quantum = 2048 default.clock.quantum = 2048 }
    context.spa-libs = { audio.convert.* = audioconvert/libspa-audioconvert support.* = support/libspa-support }
    context.modules = [ ${modules.map((name) => `{ name = libpipewire-module-${name} }`).join(' ')} ]
    context.objects = [
      { factory = spa-node-factory args = { factory.name = support.node.driver node.name = clock priority.driver = 1 } }
      ${nodes.map((args) => `{ factory = adapter args = ${args} }`).join('\n')} ]`,
  });
  vi.stubEnv('XDG_RUNTIME_DIR', folder);
  vi.stubEnv('PIPEWIRE_REMOTE', undefined);
  vi.stubEnv('DISABLE_RTKIT', '1');
  const start = async () => {
    const daemon = launch('pipewire', ['-c', join(folder, 'test.conf')]);
    await expect.poll(() => existsSync(join(folder, 'pipewire-0')) || daemon.stderr).toBe(true);
    return daemon;
  };
  return { daemon: await start(), start };
}

async function hear(sink: string) {
  const file = join(tempFolder(), 'heard.wav');
  const ports = ['FL', 'FR'].map((side) => `${sink}:monitor_${side}`);
  const args = ['jack_rec', '-f', file, '-d', '1', '-b', '32', '-B', '1000000', ...ports];
  const { stderr } = await run('pw-jack', args);
  expect(existsSync(file), stderr).toBe(true);
  return readStereo(file);
}

const loudness = async (sink: string) => {
  const { left, right } = await hear(sink);
  return Math.min(rms(left), rms(right));
};

test('the example is heard through PipeWire with no flag, and follows a change of output', async () => {
  await startPipeWire(SPEAKERS, node('spare', 'Audio/Sink', 'FL FR', 'priority.session = -1'));
  const show = tempFolder();
  cpSync(join(PACKAGE_ROOT, 'examples', 'first-sound'), show, { recursive: true });
  const box = await runBox(show);
  expect(box.daemon.stdout).toContain('running on PipeWire (speakers)');
  await expect.poll(() => loudness('speakers')).toBeGreaterThan(0.03);
  const pitch = strongestFrequency((await hear('speakers')).left);
  expect(Math.min(Math.abs(pitch - 220), Math.abs(pitch - 330))).toBeLessThan(6);

  await run('pw-cli', ['destroy', 'speakers']);
  await expect.poll(() => loudness('spare')).toBeGreaterThan(0.03);
  process.kill((await box.status()).audio.pid, 'SIGKILL');
  await expect
    .poll(async () => (await box.status()).audio)
    .toMatchObject({ state: 'running', restarts: 1, output: 'spare' });
  await expect.poll(() => loudness('spare')).toBeGreaterThan(0.03);
});

test('a built-in microphone is used only when the rig asks for PipeWire, and reaches both sides', async () => {
  await startPipeWire(SPEAKERS, node('mic', 'Audio/Source/Virtual', 'MONO', 'device.bus = pci'));
  launch('pw-jack', ['jack_simple_client']);
  await expect
    .poll(async () => (await run('pw-link', ['jack_simple_client:output1', 'mic:input_MONO'])).code)
    .toBe(0);
  await run('pw-link', ['-d', 'jack_simple_client:output1', 'speakers:playback_FL']);
  await run('pw-link', ['-d', 'jack_simple_client:output2', 'speakers:playback_FR']);
  const box = await startBox('chain: {}');
  expect((await box.cli('doctor')).stdout).toMatch(/note +input +none\n.*would howl/);
  expect(await loudness('speakers')).toBe(0);
  writeFileSync(box.rigFile, 'audio: { driver: pipewire }');
  await expect.poll(() => loudness('speakers')).toBeGreaterThan(0.1);
});

test('the sound returns with PipeWire, and after a kill with a wrong card in the rig', async () => {
  const pipewire = await startPipeWire(SPEAKERS);
  const tone = 'chain: { modem: { unit: kcs, idle: on } }';
  const box = await startBox(tone);
  await pipewire.daemon.stop();
  await expect
    .poll(async () => (await box.status()).audio)
    .toMatchObject({ state: 'running', driver: 'dummy' });
  await pipewire.start();
  await expect.poll(() => loudness('speakers')).toBeCloseTo(0.177, 2);

  const { pid } = (await box.status()).audio;
  await box.daemon.stop('SIGKILL');
  writeFileSync(box.rigFile, `audio: { card: Typo }\n${tone}`);
  const next = await runBox(box.rigFile);
  expect(isAlive(pid)).toBe(false);
  await expect.poll(() => loudness('speakers')).toBeCloseTo(0.177, 2);
  expect((await next.status()).rigError).toContain('"Typo"');
});
