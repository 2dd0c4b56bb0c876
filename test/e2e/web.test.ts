import { readFileSync } from 'node:fs';
import type { Browser } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { startChromium } from '../../bench/live/browser.js';
import { descendantsOf } from '../../src/audio/graph/layout.js';
import { ROOT_GROUP } from '../../src/audio/graph/resources.js';
import { readTree } from '../../src/audio/graph/server-tree.js';
import { Connection } from '../../src/audio/server/connection.js';
import { parseEndpoint } from '../../src/shared/endpoint.js';
import { call } from '../../src/protocol/client.js';
import { DUMMY_AUDIO, runBox, startBox, type TestBox } from '../support/box.js';
import { presetFiles } from '../support/player.js';
import { plugSerial } from '../support/ports.js';
import { hears } from '../support/sound.js';
import { twoBoxes } from '../support/two-boxes.js';

const MARKUP = '<img src=x onerror=alert(1)>';
const PRESETS = presetFiles({
  room: { 'hall.mix': 0.1, 'hall.size': 0 },
  cave: { 'hall.mix': 0.9, 'hall.size': 1 },
  [MARKUP]: { 'hall.mix': 0.5 },
});

let browser: Browser;
beforeAll(async () => void (browser = await startChromium()));
afterAll(() => browser?.close());

async function openPanel(box: TestBox, width = 1400, known?: string) {
  const url = known ?? (await box.panelUrl());
  const page = await browser.newPage({ viewport: { width, height: 900 } });
  const complaints: string[] = [];
  page.on('pageerror', ({ message }) => complaints.push(message));
  page.on('request', (request) => request.url() === url || complaints.push(request.url()));
  onTestFinished(async () => {
    await page.close();
    expect(complaints).toEqual([]);
  });
  await page.goto(url);
  const named = (role: Parameters<typeof page.getByRole>[0], name: string) =>
    page.getByRole(role, { name, exact: true });
  const shown = (name: string) =>
    expect.poll(() => named('slider', name).getAttribute('aria-valuetext'));
  return { page, named, shown };
}

async function controlInScsynth(box: TestBox, control: string) {
  const server = await Connection.open(parseEndpoint((await box.status()).audio.server));
  const nodes = descendantsOf(readTree((await server.tree(ROOT_GROUP, true))!));
  server.close();
  return nodes.find(({ controls }) => control in controls)?.controls[control];
}

test('a virtual wheel reaches scsynth; it learns, recalls, and outlives a restart', async () => {
  const serial = await plugSerial();
  let box = await startBox(
    `${DUMMY_AUDIO}
devices: { wheels: { profile: cinematix-wheels, serial: /dev/tapehall-none }, keys: { serial: ${serial.path} } }
chain: { hall: { unit: barr } }
pages:
  space: [{ from: wheels.wheel1, to: hall.decay, range: [1 s, 20 s] }]
  other: []
`,
    PRESETS,
  );
  const { page, named, shown } = await openPanel(box);
  await named('slider', 'wheels.wheel1').press('End');
  await expect.poll(() => controlInScsynth(box, 'decay')).toBe(20);

  await named('button', 'Learn hall.size').click();
  await expect
    .poll(
      async () => {
        serial.write(0xb0, 20, 10, 20, 50, 20, 90);
        return readFileSync(box.rigFile, 'utf8');
      },
      { interval: 200 },
    )
    .toMatch(/keys.ch1.cc20, to: hall.size/);
  await named('slider', 'keys.ch1.cc20').press('End');
  await shown('hall.size').toBe('100%');

  const other = await openPanel(box, 1400, (await box.json('panel')).url);
  await named('button', 'room').click();
  await expect.poll(() => controlInScsynth(box, 'mix')).toBeCloseTo(0.1);
  await other.shown('hall.mix').toBe('10%');
  await named('button', MARKUP).click();
  await shown('hall.mix').toBe('50%');
  expect(await page.locator('img').count()).toBe(0);

  await box.daemon.stop('SIGKILL');
  await page.getByText('Looking for the box').waitFor();
  box = await runBox(box.rigFile);
  await box.cli('set', 'hall.decay', '7');
  await shown('hall.decay').toBe('7 s');
  await named('button', 'other').click();
  await expect.poll(async () => (await box.status()).page).toBe('other');
});

test('on a phone: every sort of control, the preset space and the setlist', async () => {
  const box = await startBox(
    `audio: none
devices: { front: { profile: reference-panel }, keys: { serial: /dev/tapehall-none } }
chain: { hall: { unit: barr, width: 0 } }
morph: { room: [0, 0, 0], cave: [1, 1, 1] }
setlist: { opener: { tempo: 90 } }
mappings:
  - { from: front.knob1, to: hall.width }
  - { from: front.foot1, to: hall.freeze }
  - { from: keys.cc16, to: hall.diffusion, encoder: sign-bit }
`,
    PRESETS,
  );
  const { page, named } = await openPanel(box, 390);
  const valueOf = (name: string) => expect.poll(() => box.get(name));
  await named('slider', 'front.knob1').press('PageUp');
  await valueOf('hall.width').toBeCloseTo(10 / 127);
  await named('slider', 'keys.cc16').press('ArrowDown');
  await valueOf('hall.diffusion').toBeCloseTo(0.8 - 1 / 127, 3);

  await named('button', 'chain').click();
  await named('button', 'Learn hall.lowcut').click();
  await named('button', 'controls').click();
  const learned = async () => {
    for (const key of ['Home', 'PageUp', 'PageUp'])
      await named('slider', 'keys.cc1').or(named('slider', 'keys.ch1.cc1')).press(key);
    return readFileSync(box.rigFile, 'utf8');
  };
  await expect.poll(learned).toMatch(/cc1, to: hall.lowcut/);

  await named('button', 'presets').click();
  await named('button', 'opener').click();
  await valueOf('tempo').toBe(90);
  const cave = named('img', 'Preset space').getByText('cave');
  const before = await cave.boundingBox();
  await named('slider', 'Turn the space').press('PageDown');
  await expect.poll(() => cave.boundingBox()).not.toEqual(before);
  await cave.click();
  await valueOf('hall.mix').toBeGreaterThan(0.3);
  expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(390);

  await named('button', 'controls').click();
  await named('button', 'front.foot1').hover();
  await page.mouse.down();
  await valueOf('hall.freeze').toBe(1);
  await page.close();
  await valueOf('hall.freeze').toBe(0);
});

test('meters, the spectrogram, and Listen follow the sound, and then cost nothing', async () => {
  const rig = `${DUMMY_AUDIO}\nchain: { modem: { unit: kcs, idle: on, level: 0.5 } }\n`;
  const box = await startBox(rig);
  const synths = async () => (await box.status()).audio.synths;
  const atRest = await synths();
  const { page, named } = await openPanel(box);
  await expect.poll(() => named('meter', 'master level').getAttribute('aria-valuenow')).toBe('-6');
  const brightest = `Math.max(...document.querySelector('.spectrogram canvas').getContext('2d')
    .getImageData(319, 0, 1, 160).data.filter((_, at) => at % 4 === 1))`;
  await expect.poll(() => page.evaluate(brightest)).toBeGreaterThan(200);

  await page.evaluate(`const start = AudioBufferSourceNode.prototype.start;
    AudioBufferSourceNode.prototype.start = function (time) {
      window.played = [this.context.state, Math.max(...this.buffer.getChannelData(1)).toFixed(1)];
      start.call(this, time);
    }; 0`);
  await named('button', 'Listen').click();
  await expect.poll(() => page.evaluate('window.played')).toEqual(['running', '0.5']);

  await page.close();
  await expect.poll(synths).toBe(atRest);
});

test("one panel's terminal is read in another's, as text", async () => {
  const { from, to } = await twoBoxes('chain: { modem: { unit: kcs } }', 'chain: {}');
  const [sender, receiver] = [await openPanel(from), await openPanel(to)];
  await receiver.named('button', 'Receive').click();
  await receiver.page.getByText('no signal').waitFor();
  await sender.named('textbox', 'Text to send').fill(`${MARKUP} größe`);
  await sender.named('button', 'Send').click();
  await expect
    .poll(() => receiver.named('log', 'Tape terminal').textContent())
    .toBe(`${MARKUP} größe\n`);
});

test('a plain controller is drawn as a button where the rig uses it as one', async () => {
  const box = await startBox(`${DUMMY_AUDIO}
devices: { keys: { serial: /dev/tapehall-none } }
chain: { hall: { unit: barr } }
mappings: [{ from: keys.cc64, to: hall.freeze }, { from: keys.cc65, to: page.next }]
pages: { one: [], two: [] }
`);
  const { named } = await openPanel(box);
  await named('button', 'keys.cc64').click();
  await expect.poll(() => controlInScsynth(box, 'freeze')).toBe(1);
  for (const page of ['two', 'one']) {
    await named('button', 'keys.cc65').click();
    await expect.poll(async () => (await box.status()).page).toBe(page);
  }
});

test('it shows the beat moving, who leads and what waits, and stops it', async () => {
  const serial = await plugSerial();
  const rig = `audio: none
tempo: { bpm: 60, beats: 32 }
devices: { keys: { serial: ${serial.path} } }
mappings: [{ from: keys.note1, to: page.next, wait: bar }]
pages: { a: [], b: [] }`;
  const box = await startBox(rig);
  const { page, named } = await openPanel(box);
  const card = () => expect.poll(() => named('region', 'tempo').innerText());
  const display = () => expect.poll(() => page.locator('.oled').getAttribute('aria-label'));
  await named('button', 'Start').click();
  await display().toMatch(/tempo.start/);
  serial.write(0x90, 1, 100, 1, 0);
  await card().toMatch(/1\.([2-9]|\d\d)\s+led by the box; a page waits for the bar/);
  await display().toMatch(/a; page; at bar; 1\.\d+; page at bar/);
  await named('button', 'Stop').click();
  await card().toMatch(/Stopped at 1\.\d+\s+led by the box\s/);
  await display().toMatch(/b; .*STOP; 60/);
});

test('units are added, moved and removed by hand, and each change is heard', async () => {
  const head = `${DUMMY_AUDIO}\ndevices: {k: {serial: /dev/tapehall-none}}  # mine\nchain:\n`;
  const tone = '  tone: {unit: kcs, idle: on, one: 200, level: 0.3} # steady\n';
  const hall = '  hall: {unit: barr, mix: 100%, decay: 0.3 s}\n';
  const mapping = 'mappings: [{from: k.cc1, to: tone.level}]\n';
  const box = await startBox(head + tone + hall + mapping, PRESETS);
  const { page, named } = await openPanel(box, 390);
  const rigText = () => expect.poll(() => readFileSync(box.rigFile, 'utf8'));
  const { pid } = (await call('status', {})).audio;
  await named('button', 'chain').click();
  await named('button', 'Edit the chain').click();

  // The lock guards the devices' controls, and not the browser's own.
  await call('set', { name: 'box.lock', value: 'on' });
  await named('slider', 'hall.size').press('End');
  await expect.poll(() => controlInScsynth(box, 'size')).toBe(1);

  // Ahead of the tone, the hall no longer has it.
  await named('button', 'Move hall earlier').click();
  await rigText().toBe(head + hall + tone + mapping);
  await hears(box, 0.3);

  await named('combobox', 'Unit to add').selectOption('tuner');
  await named('textbox', 'Its name').fill(MARKUP);
  await named('button', 'Add').click();
  await page.getByText(`"${MARKUP}" cannot be a name`).waitFor();
  await named('textbox', 'Its name').fill('');
  await named('button', 'Add').click();
  const tuner = '  tuner: { unit: tuner }\n';
  await rigText().toBe(head + hall + tone + tuner + mapping);

  await named('button', 'Remove tone').click();
  expect(await named('alertdialog', 'Remove tone?').innerText()).toContain('k.cc1 → tone.level');
  await named('button', 'Remove').click();
  await rigText().toBe(`${head}${hall}  # steady\n${tuner}mappings: []\n`);
  await hears(box, 0);
  await named('button', 'Undo').click();
  await rigText().toBe(head + hall + tone + tuner + mapping);
  await hears(box, 0.3);
  await named('button', 'Undo').click();
  await rigText().toBe(head + hall + tone + mapping);
  await named('button', 'Redo').click();
  await rigText().toBe(head + hall + tone + tuner + mapping);

  await named('button', 'Remove tuner').click();
  await call('chainRemove', { name: 'tuner' });
  await named('button', 'Remove tuner').waitFor({ state: 'detached' });
  await call('undo', {});
  await named('button', 'Remove tuner').waitFor();
  expect(await page.getByRole('alertdialog').count()).toBe(0);
  expect((await call('status', {})).audio.pid).toBe(pid);
});

test('the stage view shows the set in large letters, and nothing stale once the box is lost', async () => {
  const box = await startBox(
    `${DUMMY_AUDIO}
chain: { loop: { unit: looper, length: 30 }, hall: { unit: barr } }
setlist:
  Slow Water: { preset: room, tempo: 72 }
  Broken: { preset: broken }
  "${MARKUP}": { preset: cave, tempo: 140 }
`,
    { ...PRESETS, ...presetFiles({ broken: { 'hall.mix': 300 } }) },
  );
  const { page, named } = await openPanel(box, 390);
  const tile = (name: string) => named('region', name).locator('p');
  const shows = (name: string) => expect.poll(() => tile(name).textContent());
  await named('button', 'Stage').click();
  await call('set', { name: 'setlist.next' });
  await shows('song').toBe('Slow Water');
  await shows('next').toBe(MARKUP);
  await shows('tempo').toBe('72');
  await call('set', { name: 'loop.record' });
  await shows('loop').toMatch(/^REC/);
  for (const [width, height] of [
    [390, 750],
    [750, 390],
  ]) {
    await page.setViewportSize({ width, height });
    for (const name of ['song', 'tempo', 'loop']) {
      // Capitals of 7 mm on a phone, which span 12 minutes of arc from two metres.
      const size = () => tile(name).evaluate(({ style }) => parseFloat(style.fontSize));
      await expect.poll(size, { message: `${name} at ${width}` }).toBeGreaterThan(60);
    }
  }
  await call('set', { name: 'setlist.next' });
  await shows('song').toBe(MARKUP);
  const alert = () => expect.poll(() => page.getByRole('alert').innerText());
  await alert().toContain('preset broken is broken');
  await call('set', { name: 'master.gain', value: '-96' });
  await alert().toContain('Master gain is -96 dB');
  await call('set', { name: 'box.lock', value: 'on' });
  await page.setViewportSize({ width: 320, height: 640 });
  const badge = (await page.getByText('LOCKED', { exact: true }).boundingBox())!;
  expect(badge.width, 'the word is on one line').toBeGreaterThan(3 * badge.height);

  // As when the network goes: the socket stays open, and nothing comes.
  box.daemon.child.kill('SIGSTOP');
  await alert()
    .toContain('No link to the box')
    .finally(() => box.daemon.child.kill('SIGCONT'));
  await shows('tempo').toBe('140');
});

test('the stage view asks to keep the screen on, and says so where it cannot', async () => {
  const url = await (await startBox('audio: none')).panelUrl();
  const page = await browser.newPage();
  onTestFinished(() => page.close());
  await page.context().grantPermissions(['screen-wake-lock']);
  await page.addInitScript(`const { request } = WakeLock.prototype;
    WakeLock.prototype.request = async function (type) { return (window.lock = await request.call(this, type)); };`);
  await page.goto(`${url}#stage`);
  await page.waitForFunction('window.lock?.released === false');
  const warning = page.getByText('This screen may sleep');
  expect(await warning.count()).toBe(0);
  await page.getByRole('button', { name: 'Controls' }).click();
  await page.waitForFunction('window.lock.released');

  // A page on plain HTTP from another machine has none.
  await page.evaluate('delete Navigator.prototype.wakeLock');
  await page.getByRole('button', { name: 'Stage' }).click();
  await warning.waitFor();

  // Any address but 127.0.0.1 needs the token, even this other spelling of it.
  await call('panelOn', { listen: `127.1:${new URL(url).port}` });
  await page.getByText('This page needs the token').waitFor();
});
