import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { noise } from '../../bench/signal/basics.js';
import { joined } from '../../bench/signal/damage.js';
import { randomBytes, wornTape } from '../../bench/signal/tape.js';
import { tapehall } from '../support/box.js';
import { DATA, tempFolder } from '../support/files.js';
import { run } from '../support/processes.js';
import { MINIMODEM_KCS, wavOf } from '../support/sound.js';

const BYTES = Buffer.from(randomBytes(120));
const decode = (file: string, ...more: string[]) =>
  tapehall(['kcs', 'decode', file, '--raw', ...more]);

async function encode(input: Buffer | string, ...more: string[]) {
  const file = join(tempFolder(), 'tape.wav');
  const { code, stderr } = await tapehall(
    ['kcs', 'encode', '--out', file, '--leader', '1', ...more],
    { input },
  );
  expect(code, stderr).toBe(0);
  return file;
}

describe.skipIf(!DATA)("other people's tapes", () => {
  test.each([
    ['osi-superboard', /kcs-300 8N2[^]*1\.\d% slow/],
    ['uk101-good', /kcs-300 8N2/],
    ['casio-fx502p-imp', /kcs-300 8E2/],
    ['pykcs-readme', /kcs-300 8N2/],
    ['kcs08-smiley', /cuts-1200 8N2/],
    ['nascom-maanelander', /kcs-1200 8N1[^]*2\.\d% fast/],
  ])('%s', async (name, report) => {
    const { bytes, stderr } = await decode(join(DATA!, 'tapes', `${name}.wav`));
    const answer = readFileSync(join(DATA!, 'tapes', `${name}.bin`));
    expect(stderr).toMatch(report);
    if (name.startsWith('nascom')) expect(bytes.findIndex(Boolean), 'its lead-in').toBe(257);
    else expect(bytes).toEqual(answer);
    // That answer is the payload, which stands between block headers.
    for (let at = 0; at < answer.length; at += 256) {
      expect(bytes.includes(answer.subarray(at, at + 256))).toBe(true);
    }
  });

  test.each([
    ['treble-20dB', /the high tone is (19|2[01]) dB down: adjust the head's azimuth/],
    ['treble-40dB', /the high tone is at least \d+ dB down, and lost in the noise/],
    ['rumble', /rumble or hum is \d+ dB over the signal, and was filtered out/],
  ])('%s', async (name, report) => {
    const { bytes, stderr } = await decode(join(DATA!, 'worn', `${name}.wav`));
    expect(bytes).toEqual(readFileSync(join(DATA!, 'worn', 'text.bin')));
    expect(stderr).toMatch(report);
  });
});

test.each([
  [['--wave', 'square', '--rate', '44100'], MINIMODEM_KCS],
  [
    ['--mode', '1200:2400/4800', '--frame', '8N1'],
    ['-q', '-M', '4800', '-S', '2400', '1200'],
  ],
])('minimodem reads ours and we read its: %j', async (ours, theirs) => {
  const heard = await run('minimodem', ['--rx', '-f', await encode(BYTES, ...ours), ...theirs]);
  expect(heard.bytes).toEqual(BYTES);
  const file = join(tempFolder(), 'theirs.wav');
  await run('minimodem', ['--tx', '-f', file, ...theirs], { input: BYTES });
  expect((await decode(file, ...(ours[0] === '--mode' ? ours : []))).bytes).toEqual(BYTES);
});

test("minimodem's MSX at 2400 baud is found by itself", async () => {
  const file = join(tempFolder(), 'theirs.wav');
  const msx = ['-q', '-M', '4800', '-S', '2400', '--stopbits', '2', '2400'];
  await run('minimodem', ['--tx', '-f', file, ...msx], { input: BYTES });
  const { bytes, stderr } = await decode(file);
  expect([bytes, stderr]).toEqual([BYTES, expect.stringContaining('found msx-2400 8N2')]);
});

test("a short message with minimodem's two bits of leader is read", async () => {
  const file = join(tempFolder(), 'theirs.wav');
  await run('minimodem', ['--tx', '-f', file, ...MINIMODEM_KCS], { input: 'HI' });
  expect((await decode(file)).stdout).toBe('HI');
});

test.each([
  '-b 8',
  '-b 24 -c 4',
  '-b 32',
  '-e float -b 32',
  '-e float -b 64',
  '-r 8000',
  '-r 192000',
])('reads a WAV that sox wrote with %s', async (format) => {
  const converted = join(tempFolder(), 'converted.wav');
  await run('sox', [await encode(BYTES), ...format.split(' '), converted]);
  expect((await decode(converted)).bytes).toEqual(BYTES);
});

test.each([0, 1000, 0xffffffff])(
  'reads past an odd extra chunk, and a length given as %i',
  async (length) => {
    const file = await encode(BYTES);
    const wav = readFileSync(file);
    wav.writeUInt32LE(length, 40);
    writeFileSync(
      file,
      Buffer.concat([wav.subarray(0, 36), Buffer.from('LIST\x03\0\0\0abc\0'), wav.subarray(36)]),
    );
    expect((await decode(file)).bytes).toEqual(BYTES);
  },
);

test('text gets its line ends and gaps, and comes back without the NULs', async () => {
  const file = await encode('a\nb\r\n', '--cr', '--gap', '2');
  expect((await decode(file)).stdout).toBe('a\r\n\0\0b\r\n\0\0');
  expect((await tapehall(['kcs', 'decode', file])).stdout).toBe('a\r\nb\r\n');
});

test('each parity error is reported with its time', async () => {
  const { stderr } = await decode(await encode('abc', '--frame', '8E1'), '--frame', '8O1');
  expect(stderr).toMatch(/0:01.00 {2}parity error at byte 1\n[^]*3 bytes, 3 errors/);
});

test.each([
  [() => wavOf([noise(100_000, 0.5)]), /No tape signal was found/],
  [() => join(tempFolder({ 'a.wav': 'ID3\x04....' }), 'a.wav'), /an MP3, not a WAV.*ffmpeg/],
  [() => join(tempFolder({ 'a.flac': 'fLaC....' }), 'a.flac'), /a FLAC, not a WAV.*ffmpeg/],
])('what is no tape gets a plain message (%#)', async (file, message) => {
  expect(await decode(await file())).toMatchObject({
    code: 1,
    stdout: '',
    stderr: expect.stringMatching(message),
  });
});

/** Decodes as a computer that has only these programs would. */
async function decodeWith(programs: string[], file: string) {
  const PATH = tempFolder();
  for (const program of ['node', ...programs])
    symlinkSync((await run('which', [program])).stdout.trim(), join(PATH, program));
  return tapehall(['kcs', 'decode', file, '--raw'], { env: { PATH } });
}

test.each([
  ['ffmpeg', 'tape.mp3', []],
  ['ffmpeg', 'tape.m4a', ['-ac', '2']],
  ['ffmpeg', 'tape.wav', ['-c:a', 'adpcm_ms']],
  ['sox', "-a *tape's* $(name).flac", ['-ac', '6']],
  ['sox', 'tape.ogg', []],
])('%s reads %s for it', async (program, name, format) => {
  const file = join(tempFolder(), name);
  await run('ffmpeg', [
    '-i',
    await encode(BYTES),
    ...format,
    '-filter:a',
    'aformat=cl=stereo',
    file,
  ]);
  expect((await decodeWith([program], file)).bytes).toEqual(BYTES);
});

test('a FLAC that is cut short gives what it has, and with no converter says what to install', async () => {
  const file = join(tempFolder(), 'tape.flac');
  await run('sox', [await encode(BYTES), file]);
  const flac = readFileSync(file);
  writeFileSync(file, flac.subarray(0, flac.length / 2));
  expect((await decode(file)).bytes.subarray(0, 20)).toEqual(BYTES.subarray(0, 20));
  expect(await decodeWith([], file)).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/tape.flac: This is a FLAC, not a WAV file. Install ffmpeg/),
  });
});

test('several recordings are read as one, and a blank one is named', async () => {
  const sounds = [1, 2, 3].map((seed) =>
    wornTape(BYTES, { seed, quality: 9, speed: 1 + seed / 50 }),
  );
  const files = await Promise.all([...sounds, noise(48_000, 0.1)].map((sound) => wavOf([sound])));
  const { bytes, stderr } = await decode(files[0], ...files.slice(1));
  expect(bytes).toEqual(BYTES);
  expect(stderr).toContain(`${files[3]}: no tape signal`);
  expect(stderr).toContain(`${files[1]}: signal ends; speed 4.`);
  expect(stderr).toMatch(/poor \(9 dB\)\n +there is much noise/);
  expect(stderr).toMatch(/3 copies were combined into one, which mended [1-9]\d* bytes/);
});

test('worn copies on one tape are one reading, unless they are to be kept', async () => {
  const copies = [1, 2, 3].map((seed) => wornTape(BYTES, { seed, quality: 9 }));
  const file = await wavOf([joined(...copies)]);
  expect((await decode(file)).bytes).toEqual(BYTES);
  expect((await decode(file, '--copies', 'keep')).bytes.length).toBeCloseTo(3 * BYTES.length, -1);
});
