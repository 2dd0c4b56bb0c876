import { once } from 'node:events';
import { Option, type Command } from 'commander';
import type { ReadingOptions } from '../../../jobs/tape-reading.js';
import { follow, followToEnd } from '../../../protocol/client.js';
import { UserError } from '../../../shared/errors.js';
import {
  addCommand,
  count,
  print,
  printable,
  report,
  warn,
  type JsonOption,
} from '../../output.js';
import { modeOf, withSignalOptions, type SignalOptions } from './options.js';
import { Transcript, type TranscriptOptions } from './transcript.js';

const PROGRESS_MS = 1000;

type DecodeOptions = TranscriptOptions & SignalOptions & Pick<ReadingOptions, 'copies'>;

async function decode(files: string[], options: DecodeOptions): Promise<void> {
  const { readTapes } = await import('../../../jobs/tape-reading.js');
  const transcript = new Transcript(options);
  const mode = modeOf(options);
  let shownAt = performance.now();
  const reading = readTapes(files, { mode, framing: options.frame, copies: options.copies });
  for await (const { events = [], seconds, share, blank } of reading) {
    if (!process.stdout.writable) return;
    if (blank !== undefined) transcript.say(`${printable(blank)}: no tape signal was found in it`);
    if (!transcript.take(events)) await once(process.stdout, 'drain').catch(() => undefined);
    if (seconds === undefined || performance.now() - shownAt < PROGRESS_MS) continue;
    shownAt = performance.now();
    transcript.progress(seconds, share);
  }
  if (transcript.bytes === 0) {
    const fix = mode
      ? 'Try it without a mode.'
      : 'If it is not in a standard mode, give --mode BAUD:ZERO/ONE.';
    throw new UserError('No tape signal was found.', fix, { file: files.join(', ') });
  }
  transcript.say(`${count(transcript.bytes, 'byte')}, ${count(transcript.errors, 'error')}`);
}

async function listen(options: TranscriptOptions & { unit?: string }): Promise<void> {
  const transcript = new Transcript(options);
  await follow('kcsListen', { unit: options.unit }, (heard) => {
    if (heard.type === 'listening') warn('listening to the audio input');
    else if (heard.type !== 'carrier') transcript.take([heard]);
    else if (options.json) print(JSON.stringify(heard));
    if (heard.type === 'pause' && !options.json && !options.raw) process.stdout.write('\n');
    return process.stdout.writable;
  });
}

async function load(options: JsonOption & { timeout?: string }): Promise<void> {
  const args = { timeout: options.timeout };
  const loaded = await followToEnd('kcsLoad', args, 'a tape was loaded', (news) => {
    for (const line of news.loaded?.warnings ?? [news.progress ?? '']) warn(line);
    return news.loaded;
  });
  report(options, loaded, () => `loaded the ${loaded.kind} ${loaded.name}`);
}

export function addReceiving(kcs: Command): void {
  const raw = ['--raw', 'exact bytes, with NULs'] as const;
  withSignalOptions(
    addCommand(kcs, 'decode <recordings...>', 'read a recording of a tape, or several as one', [
      'kcs decode tape.wav',
      'kcs decode first.flac second.flac third.mp3 --raw > program.bin',
      'kcs decode tape.wav --raw --mode 1200:2400/4800 > program.bin',
    ]),
  )
    .option(...raw)
    .addOption(
      new Option(
        '--copies <way>',
        'keep every copy of a program as it was read, or merge even clean ones',
      ).choices(['keep', 'merge']),
    )
    .action(decode);

  addCommand(kcs, 'listen', "print what arrives at the running box's audio input", ['kcs listen'])
    .option(...raw)
    .option('--unit <name>', 'whose baud rate and tones to listen for')
    .action(listen);

  addCommand(kcs, 'load', 'take one preset or rig from a tape at the audio input', ['kcs load'])
    .option('--timeout <time>', 'how long to wait; 5 minutes by default')
    .action(load);
}
