import type { CommandAction } from '../mapping/mapping.js';
import { UserError } from '../shared/errors.js';
import type { Recorded } from './api/protocol.js';
import type { Box } from './box.js';
import { newRecording } from './recording/recorder.js';

export async function savePreset(
  { instrument }: Box,
  typed = instrument.recall.current,
): Promise<string> {
  const { recall } = instrument;
  if (typed === undefined) throw new UserError('No preset is current.', 'Give it a name.');
  const name = await recall.presets.save(typed, recall.capture());
  recall.current = name;
  instrument.done.send({ type: 'command', name: 'preset.save', value: name });
  return name;
}

export async function record(
  box: Box,
  what: 'start' | 'stop' | 'controls' | 'toggle',
): Promise<Recorded> {
  const { recorder, history, instrument, sound } = box;
  if (what === 'controls') {
    const file = await newRecording(instrument.rig.file, '.controls.jsonl');
    return { recording: recorder.file !== undefined, file, seconds: await history.save(file) };
  }
  if (what === 'stop' || (what === 'toggle' && recorder.file !== undefined)) return recorder.stop();
  sound.requireRunning();
  return recorder.start(instrument.rig.file);
}

async function undo({ keeper }: Box): Promise<void> {
  const { refusal } = await keeper.change((editor) => editor.undo());
  if (refusal !== undefined) throw new UserError(refusal);
}

/** The actions that need more than the instrument. */
const REQUESTS: Record<string, (box: Box, value: string | undefined) => unknown> = {
  'box.learn': (box) => box.panelLearning.press(box.lastDevice, box.lastTouched),
  'box.undo': undo,
  'preset.save': savePreset,
  'tape.load': ({ deck }) => deck.toggleLoading(),
  'tape.save': ({ deck }, name) => deck.save('preset', name),
  'tape.save-rig': ({ deck }) => deck.save('rig'),
  record: (box) => record(box, 'toggle'),
  'record.start': (box) => record(box, 'start'),
  'record.stop': (box) => record(box, 'stop'),
  'record.controls': (box) => record(box, 'controls'),
};

export async function carryOutRequest(box: Box, { name, value }: CommandAction): Promise<void> {
  await REQUESTS[name]?.(box, value);
}
