import { resolve } from 'node:path';
import { millisecondsIn } from '../../instrument/built-in-parameters.js';
import { bitCounts } from '../../kcs/encoder.js';
import { parseFraming } from '../../kcs/framing.js';
import { parseMode } from '../../kcs/modes.js';
import type { Handlers } from '../../shared/calls.js';
import { UserError } from '../../shared/errors.js';
import { requireName } from '../../shared/names.js';
import type { UnitHost } from '../unit-code.js';
import type { Heard } from './decoder-worker.js';
import type { InputDecoders } from './input-decoders.js';
import { tapeOf } from './tape-contents.js';
import { ARMED_MS, type LoadedTape, type TapeDeck } from './tape-deck.js';

/** Text on the socket. A long one reaches its handler already decoded. */
type Base64 = string | Buffer;

const bytesOf = (base64: Base64) =>
  typeof base64 === 'string' ? Buffer.from(base64, 'base64') : base64;

export interface ModemCalls {
  kcsSend: { args: { unit?: string; base64: Base64 }; result: { unit: string; bytes: number } };
  /** What would go on a tape, for a client that makes the sound itself. */
  kcsPack: {
    args: { kind: string; name?: string };
    /** `files` are those that the box plays from. An older box does not tell. */
    result: { base64: string; name: string; files?: string[] };
  };
}

export interface ModemStreams {
  /** Plays bytes on a modem of the box's own, and answers again when they have all gone. */
  kcsPlay: {
    args: { base64: Base64 } & Record<'mode' | 'frame' | 'wave' | 'leader' | 'trailer', string>;
    result: { seconds?: number; done?: true };
  };
  kcsListen: { args: { unit?: string }; result: Heard | { type: 'listening' } };
  kcsLoad: { args: { timeout?: string }; result: { progress?: string; loaded?: LoadedTape } };
}

export const modemCalls = (
  { instrument, sound }: Pick<UnitHost, 'instrument' | 'sound'>,
  deck: TapeDeck,
  decoders: InputDecoders,
): Handlers<ModemCalls & ModemStreams> => ({
  kcsSend({ unit: typed, base64 = '' }) {
    const names = decoders.modems;
    if (names[0] === undefined) {
      throw new UserError('The rig has no modem.', 'Add "modem: { unit: kcs }" to its chain.');
    }
    const unit = requireName('modem', typed ?? names[0], names);
    const bytes = bytesOf(base64);
    sound.perform(unit, 'send', bytes);
    return { unit, bytes: bytes.length };
  },

  async kcsPack({ kind = 'preset', name }) {
    const { rig, recall } = instrument;
    await recall.presets.refresh();
    const contents = deck.contentsOf(requireName('kind', kind, ['preset', 'rig'] as const), name);
    const files = [rig.file, ...rig.sources.files(), ...recall.presets.files].map((file) =>
      resolve(file),
    );
    return { name: contents.name, base64: Buffer.from(tapeOf(contents)).toString('base64'), files };
  },

  // Not async, which would hold on to the request's text for as long as the tape plays.
  kcsPlay(args, { push, signal }) {
    const { base64 = '', mode = 'kcs-300', frame = '8N2', wave = 'sine' } = args;
    const bytes = bytesOf(base64);
    const playing = {
      mode: parseMode(mode),
      framing: parseFraming(frame),
      wave: requireName('wave', wave, ['sine', 'square'] as const),
      leader: millisecondsIn('leader', args.leader) / 1000,
      trailer: millisecondsIn('trailer', args.trailer) / 1000,
    };
    push({ seconds: bitCounts(bytes.length, playing, playing.mode.baud).bits / playing.mode.baud });
    return deck.play(bytes, playing, signal).then(() => ({ done: true }));
  },

  kcsListen({ unit: typed }, { push, signal }) {
    if (instrument.rig.audio === 'none') throw new UserError('This box has no audio input.');
    const unit =
      typed === undefined ? decoders.modems[0] : requireName('modem', typed, decoders.modems);
    decoders.listen(
      { unit, hear: (heard) => push(heard), ready: () => push({ type: 'listening' }) },
      signal,
    );
    return undefined;
  },

  async kcsLoad({ timeout }, { push, signal }) {
    const timeoutMs = timeout === undefined ? ARMED_MS : millisecondsIn('timeout', timeout);
    return { loaded: await deck.load(timeoutMs, (progress) => push({ progress }), signal) };
  },
});
