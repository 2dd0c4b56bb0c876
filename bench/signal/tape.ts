import { distance } from 'fastest-levenshtein';
import { combineRecordings } from '../../src/kcs/copies/combining.js';
import { Reading } from '../../src/kcs/copies/reading.js';
import { Decoder, type DecoderOptions } from '../../src/kcs/decoder/decoder.js';
import { framedBit, frameLength, STANDARD_FRAMING, type Framing } from '../../src/kcs/framing.js';
import { KCS_300, type Mode } from '../../src/kcs/modes.js';
import { seededRandom } from './basics.js';

export const TAPE_LEVEL = 0.1;

export interface Wear {
  readonly mode?: Mode;
  readonly framing?: Framing;
  readonly rate?: number;
  /** Eb/N0 of added white noise, in dB. */
  readonly quality?: number;
  readonly speed?: number;
  /** The depth of a 2 Hz wow. */
  readonly wow?: number;
  /** The level of the zero's tone and of the one's at each second, in dB. */
  readonly levels?: (time: number) => readonly [zero: number, one: number];
  readonly leader?: number;
  readonly seed?: number;
}

export function randomBytes(count: number, seed = 1): Uint8Array {
  const random = seededRandom(seed);
  return new Uint8Array(count).map(() => random() * 256);
}

/** Bytes as a worn tape would play them. It shares no arithmetic with the encoder. */
export function wornTape(bytes: Uint8Array, wear: Wear = {}): Float32Array {
  const { mode = KCS_300, framing = STANDARD_FRAMING, rate = 48_000, leader = 1 } = wear;
  const { quality = Infinity, speed = 1, wow = 0, levels } = wear;
  const random = seededRandom((wear.seed ?? 1) + 1000);
  const sigma = TAPE_LEVEL * Math.sqrt(rate / (4 * mode.baud * speed * 10 ** (quality / 10)));
  const seconds = leader + 0.5 + (bytes.length * frameLength(framing)) / mode.baud;
  const leaderBits = Math.round(leader * mode.baud);
  let [place, phase] = [0, 0];
  return new Float32Array(Math.ceil((seconds / speed) * rate)).map((_, index) => {
    const pace = (speed * (1 + wow * Math.sin((4 * Math.PI * index) / rate))) / rate;
    const bit = framedBit(bytes, Math.floor(place) - leaderBits, framing);
    const level = TAPE_LEVEL * (levels ? 10 ** ((levels(index / rate)[bit] ?? 0) / 20) : 1);
    phase += (bit ? mode.one : mode.zero) * pace;
    place += mode.baud * pace;
    const gaussian = Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
    return level * Math.sin(2 * Math.PI * phase) + sigma * gaussian;
  });
}

export function decodeSamples(
  channels: Float32Array[],
  rate = 48_000,
  options?: DecoderOptions,
  piece = 10_000,
) {
  const reading = new Reading();
  const decoder = new Decoder(rate, channels.length, reading.hear.bind(reading), options);
  for (let start = 0; start < (channels[0]?.length ?? 0); start += piece) {
    decoder.push(channels.map((channel) => channel.subarray(start, start + piece)));
  }
  decoder.finish();
  return { reading, ...contentsOf(reading) };
}

/** Several recordings of one tape. Their files are named by their places in the list. */
export function readTogether(sounds: readonly Float32Array[], rate: number) {
  const recordings = sounds.map((sound, index) => ({
    file: String(index),
    reading: decodeSamples([sound], rate).reading,
  }));
  return contentsOf(Reading.joined(combineRecordings(recordings)));
}

export function contentsOf(reading: Reading) {
  const events = [...reading.events()];
  const bytes = Uint8Array.from(events.flatMap((one) => (one.type === 'byte' ? one.value : [])));
  return { events, bytes };
}

/** Bytes that are changed, missing or added. */
export const wrongBytes = (sent: Uint8Array, heard: Uint8Array): number =>
  distance(Buffer.from(sent).toString('latin1'), Buffer.from(heard).toString('latin1'));
