import { Option, type Command } from 'commander';
import { withLineEnds, type Bytes } from '../../../kcs/encoder.js';
import { framingName, STANDARD_FRAMING } from '../../../kcs/framing.js';
import { KCS_300, modeName } from '../../../kcs/modes.js';
import { call, followToEnd } from '../../../protocol/client.js';
import { blameFile, UsageError, UserError } from '../../../shared/errors.js';
import { requireOtherFile } from '../../../shared/files.js';
import { readInto } from '../../../shared/read-pieces.js';
import { numberFrom } from '../../arguments.js';
import { addCommand, count, report, warn, type JsonOption } from '../../output.js';
import { modeOf, withSignalOptions, type SignalOptions } from './options.js';

const LARGEST_INPUT = 16 << 20;

interface SoundOptions extends JsonOption, SignalOptions {
  readonly out?: string;
  readonly play?: boolean;
  readonly wave: 'sine' | 'square';
  readonly rate: number;
  readonly bits: string;
  readonly leader: number;
  readonly trailer: number;
}

function readInput(file: string): Promise<Buffer> {
  const stdin = file === '-' ? process.stdin : undefined;
  return readInto(Buffer.allocUnsafe(LARGEST_INPUT), file, stdin).catch(blameFile(file));
}

/** For the box, whose modem holds no more than this. */
function base64Of(bytes: Bytes): string {
  if (Buffer.isBuffer(bytes)) return bytes.toString('base64');
  if (bytes.length > LARGEST_INPUT)
    throw new UserError('With its line ends, this is over the limit of 16 MB.', 'Lower --gap.');
  const whole = Buffer.allocUnsafe(bytes.length);
  let length = 0;
  for (const byte of bytes) whole[length++] = byte;
  return whole.toString('base64');
}

function withSoundOptions(command: Command, leader: number, trailer: number): Command {
  return withSignalOptions(command)
    .option('--out <wav>', 'the file to write')
    .addOption(
      new Option('--wave <wave>', "the tones' shape").choices(['sine', 'square']).default('sine'),
    )
    .option('--rate <hz>', "the file's sample rate", numberFrom(1000, 384_000), 48_000)
    .addOption(
      new Option('--bits <bits>', "the file's sample size")
        .choices(['8', '16', '24'])
        .default('16'),
    )
    .option('--leader <seconds>', 'steady tone before the data', numberFrom(0, 600), leader)
    .option('--trailer <seconds>', 'and after it', numberFrom(0, 600), trailer);
}

/** Writes the file, or without one plays through the box. `bytes` is the text with its line ends. */
async function sound(text: Buffer, options: SoundOptions, bytes: Bytes = text): Promise<void> {
  const { out, wave, leader, trailer, frame: framing = STANDARD_FRAMING } = options;
  const mode = modeOf(options) ?? KCS_300;
  const wide = framing.bits === 7 ? text.findIndex((byte) => byte > 127) : -1;
  if (wide >= 0)
    throw new UserError(`Byte ${wide + 1} does not fit in 7 bits.`, 'Use an 8-bit frame.');
  let seconds = 0;
  if (out === undefined) {
    const base64 = base64Of(bytes);
    const args = { base64, mode: modeName(mode), frame: framingName(framing), wave };
    const margins = { leader: String(leader), trailer: String(trailer) };
    await followToEnd('kcsPlay', { ...args, ...margins }, 'the end', (news) => {
      if (news.seconds !== undefined) warn(`playing for ${Math.ceil((seconds = news.seconds))} s`);
      return news.done;
    });
  } else {
    const { writeTape } = await import('../../../jobs/tape-writing.js');
    const recording = { ...options, mode, framing, rate: Math.round(options.rate), level: 0.5 };
    seconds = await writeTape(out, bytes, recording, Number(options.bits));
  }
  const summary = `${count(bytes.length, 'byte')}, ${seconds.toFixed(1)} s of ${modeName(mode)} ${framingName(framing)}`;
  report(
    options,
    { file: out, bytes: bytes.length, seconds },
    () => `${out ?? 'played'}: ${summary}`,
  );
}

async function encode(file: string, options: SoundOptions & { cr?: boolean; gap: number }) {
  const { out, play = false, cr = false, gap } = options;
  if ((out === undefined) !== play) throw new UsageError('Give either --out WAV or --play.');
  if (out !== undefined) requireOtherFile(out, [file === '-' ? '/dev/stdin' : file]);
  const text = await readInput(file);
  await sound(text, options, cr || gap > 0 ? withLineEnds(text, cr, Math.round(gap)) : text);
}

export function addSending(kcs: Command): void {
  addCommand(kcs, 'send <text...>', 'send text through the running box; "-" sends stdin', [
    'kcs send HELLO WORLD',
    'kcs send - < program.bin',
  ])
    .option('--unit <name>', 'which modem, if the chain has several')
    .action(async (words: string[], options: JsonOption & { unit?: string }) => {
      const text = words.join(' ');
      const bytes = text === '-' ? await readInput(text) : Buffer.from(text);
      const sent = await call('kcsSend', { unit: options.unit, base64: bytes.toString('base64') });
      report(options, sent, () => `${count(sent.bytes, 'byte')} queued on ${sent.unit}`);
    });

  const encoding = addCommand(kcs, 'encode [file]', 'turn a file or stdin into sound', [
    'kcs encode program.bas --cr --gap 10 --out program.wav',
    'kcs encode game.bin --mode kcs-1200 --frame 8N1 --play',
  ]);
  withSoundOptions(encoding, 5, 1)
    .option('--play', 'play it through the running box')
    .option('--cr', 'put a CR before each LF')
    .option('--gap <count>', 'NULs after each line', numberFrom(0, 100), 0)
    .action((file: string | undefined, options: Parameters<typeof encode>[1]) =>
      encode(file ?? '-', options),
    );

  const saving = addCommand(
    kcs,
    'save [preset]',
    'play a preset as a tape; by default the present values',
    ['kcs save verse', 'kcs save --rig --out rig.wav'],
  );
  withSoundOptions(saving, 3, 0.5)
    .option('--rig', 'the rig, not a preset')
    .action(async (name: string | undefined, options: SoundOptions & { rig?: boolean }) => {
      const kind = options.rig ? 'rig' : 'preset';
      const { base64, files = [] } = await call('kcsPack', { kind, name });
      if (options.out !== undefined) requireOtherFile(options.out, files);
      await sound(Buffer.from(base64, 'base64'), options);
    });
}
