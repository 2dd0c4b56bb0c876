import { bitCounts } from '../../kcs/encoder.js';
import { parseFraming } from '../../kcs/framing.js';
import { parseMode } from '../../kcs/modes.js';
import { UserError } from '../../shared/errors.js';
import { requireName } from '../../shared/names.js';
import type { Box } from '../box.js';
import { ARMED_MS } from '../tape/deck.js';
import { tapeOf } from '../tape/parcel.js';
import { millisecondsIn, type Handlers } from './handler.js';

function modemsOf({ instrument }: Box): string[] {
  const modems = instrument.values.chain.filter(({ definition }) => definition.driver === 'kcs');
  return modems.map(({ name }) => name);
}

export const TAPE_HANDLERS: Pick<Handlers, keyof Handlers & `kcs${string}`> = {
  kcsSend(box, { unit: typed, base64 = '' }) {
    const names = modemsOf(box);
    if (names[0] === undefined) {
      throw new UserError('The rig has no modem.', 'Add "modem: { unit: kcs }" to its chain.');
    }
    const unit = requireName('modem', typed ?? names[0], names);
    const bytes = Buffer.from(base64, 'base64');
    box.sound.perform(unit, 'send', bytes);
    return { unit, bytes: bytes.length };
  },

  async kcsPack({ deck, keeper }, { kind = 'preset', name }) {
    await keeper.presets.refresh();
    const parcel = deck.parcelOf(requireName('kind', kind, ['preset', 'rig'] as const), name);
    return { name: parcel.name, base64: Buffer.from(tapeOf(parcel)).toString('base64') };
  },

  async kcsPlay({ deck }, args, { push, signal }) {
    const { base64 = '', mode = 'kcs-300', frame = '8N2', wave = 'sine' } = args;
    const bytes = Buffer.from(base64, 'base64');
    const playing = {
      mode: parseMode(mode),
      framing: parseFraming(frame),
      wave: requireName('wave', wave, ['sine', 'square'] as const),
      leader: millisecondsIn('leader', args.leader) / 1000,
      trailer: millisecondsIn('trailer', args.trailer) / 1000,
    };
    push({ seconds: bitCounts(bytes.length, playing, playing.mode.baud).bits / playing.mode.baud });
    await deck.play(bytes, playing, signal);
    return { done: true };
  },

  kcsListen(box, { unit: typed }, { push, signal }) {
    if (box.instrument.rig.audio === 'none') throw new UserError('This box has no audio input.');
    const unit =
      typed === undefined ? modemsOf(box)[0] : requireName('modem', typed, modemsOf(box));
    box.ears.listen({ unit, hear: push, ready: () => push({ type: 'listening' }) }, signal);
    return undefined;
  },

  async kcsLoad({ deck }, { timeout }, { push, signal }) {
    const timeoutMs = timeout === undefined ? ARMED_MS : millisecondsIn('timeout', timeout);
    return { loaded: await deck.load(timeoutMs, (progress) => push({ progress }), signal) };
  },
};
