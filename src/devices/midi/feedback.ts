import { largestValue } from '../../shared/midi-range.js';
import { encodeControl, type MidiControl } from './messages.js';
import type { Amendment, MidiFeedback } from './profile.js';
import type { MidiMessage } from './stream-parser.js';

/** Feedback that is the control's own message, over its whole range. */
export function echoOf(control: MidiControl): MidiFeedback {
  return { message: control, scale: { range: [0, largestValue(control)] } };
}

export function feedbackMessages({ message, scale }: MidiFeedback, position: number) {
  const value =
    'values' in scale
      ? (scale.values[Math.round(position * (scale.values.length - 1))] ?? 0)
      : Math.round(scale.range[0] + (scale.range[1] - scale.range[0]) * position);
  if ('type' in message) return encodeControl(message, value);
  return [message.map((byte) => (byte === 'value' ? value : byte))];
}

/** The dump with its byte changed, or nothing if this is no such dump or it is right already. */
export function amended({ startsWith, byte, value }: Amendment, dump: MidiMessage) {
  const isDump = dump.length > byte + 1 && startsWith.every((one, index) => dump[index] === one);
  return isDump && dump[byte] !== value ? dump.with(byte, value) : undefined;
}
