import type { Choice, CommandAction } from '../../mapping/mapping.js';
import { chosenIndex, usableIndex } from '../../mapping/move.js';
import { parseValue } from '../../params/value-text.js';
import { UserError } from '../../shared/errors.js';
import { requireName, splitName } from '../../shared/names.js';
import { SECONDS } from '../resolve/built-ins.js';
import type { Instrument } from './instrument.js';

const STEPS: Record<string, Choice | undefined> = {
  next: { by: 'steps', amount: 1 },
  previous: { by: 'steps', amount: -1 },
};
const TAPE_ACTIONS = ['save', 'save-rig', 'load'];
const NEXT: Choice = { by: 'steps', amount: 1 };

function recallPreset(instrument: Instrument, { value, glideMs }: CommandAction, choice: Choice) {
  const { recall, host, breakages } = instrument;
  const name = value ?? recall.chosen(choice, (one) => breakages.isUsable(one));
  if (value === undefined && choice.by === 'position' && name === recall.current) return;
  // One that is asked for by name fails below, and is then among the faults too.
  breakages.isUsable(name);
  for (const warning of instrument.loadPreset(name, glideMs)) setImmediate(host.log, warning);
}

function goToSong(instrument: Instrument, { value, glideMs }: CommandAction, choice: Choice) {
  const { songs } = instrument.rig;
  const names = songs.map(({ name }) => name);
  const current = names.indexOf(instrument.song ?? '');
  const isUsable = (one: number) => instrument.breakages.isSongUsable(names[one] ?? '');
  const usable =
    value === undefined
      ? usableIndex(choice, names.length, current, isUsable)
      : names.indexOf(requireName('song', value, names));
  // With no preset to be had, pages and tempos are still worth stepping through.
  const index = usable ?? chosenIndex(choice, names.length, current);
  const song = songs[index];
  if (!song) throw new UserError('The setlist has no such song.');
  if (choice.by === 'position' && index === current) return;
  // The preset comes last, so that one which is missing holds up nothing else.
  instrument.song = song.name;
  instrument.setTempo(song.tempo);
  if (song.page !== undefined) instrument.turnPage(song.page);
  if (song.preset === undefined) return;
  if (usable === undefined)
    throw new UserError(`Every song's preset is broken. Now at ${song.name}.`);
  const recall = { type: 'command', name: 'preset', value: song.preset } as const;
  recallPreset(instrument, { ...recall, glideMs: glideMs ?? song.glideMs }, NEXT);
}

function measureLoop({ timekeeper, rig, host }: Instrument, { value, choice }: CommandAction) {
  if (value !== undefined) return timekeeper.loopOf(parseValue('tempo.loop', SECONDS, value), rig);
  if (choice?.by === 'number') return timekeeper.loopOf(choice.amount, rig);
  return timekeeper.markLoop(host.now(), rig);
}

/** Carries out an action of a unit, or a built-in one. */
export function runCommand(instrument: Instrument, action: CommandAction): void {
  const { host, rig } = instrument;
  const { name, value, choice } = action;
  const [owner, key = ''] = splitName(name);
  const unit = rig.chain.get(owner);
  if (unit?.definition.driver === 'kcs' && TAPE_ACTIONS.includes(key)) {
    host.request({ ...action, name: `tape.${key}` });
  } else if (unit) host.sound.perform(owner, key, Buffer.from(value ?? ''));
  else if (owner === 'setlist') goToSong(instrument, action, STEPS[key] ?? choice ?? NEXT);
  else if (owner === 'preset' && key !== 'save') {
    recallPreset(instrument, action, STEPS[key] ?? choice ?? NEXT);
  } else if (name === 'tempo.tap') instrument.setTempo(instrument.timekeeper.taps.tap(host.now()));
  else if (name === 'tempo.loop') {
    // A controller that serves as the button reports where it is; only its presses count.
    if (choice?.by !== 'position' || choice.amount === 1)
      instrument.setTempo(measureLoop(instrument, action));
  } else if (name === 'box.panic') {
    host.sound.panic();
    for (const device of rig.devices.keys()) instrument.letGo(device);
  } else host.request(action);
}
