import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { noise } from '../../bench/signal/basics.js';
import { randomBytes } from '../../bench/signal/tape.js';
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
    if (!name.startsWith('nascom')) expect(bytes).toEqual(answer);
    // That answer is the payload, which stands between block headers.
    for (let at = 0; at < answer.length; at += 256) {
      expect(bytes.includes(answer.subarray(at, at + 256))).toBe(true);
    }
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
