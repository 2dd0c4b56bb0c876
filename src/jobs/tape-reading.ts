import { realpath } from 'node:fs/promises';
import { readSound } from '../audio/wav/converted.js';
import { combineRecordings } from '../kcs/copies/combining.js';
import { withoutEchoes } from '../kcs/copies/echoes.js';
import { Reading, type ReadingEvent } from '../kcs/copies/reading.js';
import { Repeats } from '../kcs/copies/repeats.js';
import { Decoder, type DecoderOptions } from '../kcs/decoder/decoder.js';
import type { Hearer } from '../kcs/decoder/events.js';
import { checkRate } from '../kcs/modes.js';
import { blameFile, UsageError, UserError } from '../shared/errors.js';

/** What is held at a time to look for copies in, in bytes. It is five hours at 300 baud. */
const MOST_HELD = 500_000;
const MOST_FILES = 16;
const BATCH = 4096;

export interface ReadingOptions extends DecoderOptions {
  /** By default, copies on one tape are merged only if they do not all read the same. */
  readonly copies?: 'keep' | 'merge';
}

/** How far the reading is, what has been decoded since last time, and any file with no signal. */
export interface Progress {
  readonly events?: readonly ReadingEvent[];
  readonly seconds?: number;
  readonly share?: number;
  readonly blank?: string;
}

async function* decodeFile(file: string, options: DecoderOptions, hear: Hearer) {
  let decoder: Decoder | undefined;
  let seconds = 0;
  for await (const { rate, channels, share } of readSound(file)) {
    if (options.mode) checkRate(options.mode, rate);
    decoder ??= new Decoder(rate, channels.length, hear, options);
    decoder.push(channels);
    seconds += (channels[0]?.length ?? 0) / rate;
    yield { seconds, share };
  }
  decoder?.finish();
}

function* batchesOf(reading: Reading): Generator<Progress> {
  const events: ReadingEvent[] = [];
  for (const event of reading.events())
    if (events.push(event) >= BATCH) yield { events: events.splice(0) };
  yield { events };
}

/** Reads one recording, or several of the same tape, and combines the copies that it finds. */
export async function* readTapes(
  given: readonly string[],
  options: ReadingOptions,
): AsyncGenerator<Progress> {
  if (given.length > MOST_FILES)
    throw new UsageError(
      `At most ${MOST_FILES} recordings can be combined.`,
      'Give the best ones.',
    );
  const paths = await Promise.all(given.map((file) => realpath(file).catch(blameFile(file))));
  // The same recording twice would only be surer of its mistakes.
  const files = given.filter((_, index) => paths.indexOf(paths[index] ?? '') === index);
  const isKept = options.copies === 'keep';
  const isCombined = files.length > 1 && !isKept;
  const merged = (reading: Reading) =>
    isKept ? reading : new Repeats(withoutEchoes(reading)).combine(options.copies !== 'merge');
  const recordings: { file: string; reading: Reading }[] = [];
  let held = 0;
  for (const [index, file] of files.entries()) {
    let [reading, isBlank] = [new Reading(), true];
    const hear: Hearer = (event, evidence) => {
      isBlank &&= event.type !== 'byte';
      reading.hear(
        files.length > 1 && event.type !== 'byte' ? { ...event, file } : event,
        evidence,
      );
    };
    for await (const { seconds, share } of decodeFile(file, options, hear)) {
      yield { seconds, share: share && (index + share) / files.length };
      if (!isKept && held + reading.frames.length < MOST_HELD) continue;
      if (isCombined) throw tooLong(file);
      const full = reading;
      reading = full.sequel();
      yield* batchesOf(merged(full));
    }
    if (isBlank && files.length > 1) yield { blank: file };
    if (!isCombined) yield* batchesOf(merged(reading));
    else if (!isBlank) {
      held += reading.frames.length;
      recordings.push({ file, reading: merged(reading) });
    }
  }
  for (const reading of combineRecordings(recordings)) yield* batchesOf(reading);
}

function tooLong(file: string): UserError {
  const problem = `Recordings that are combined may hold ${MOST_HELD.toLocaleString('en')} bytes in all.`;
  return new UserError(problem, 'Cut them into their programs.', { file });
}
