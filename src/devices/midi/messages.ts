/** The high half of each channel message's status byte. */
export const STATUS = {
  'note-off': 0x80,
  'note-on': 0x90,
  'poly-pressure': 0xa0,
  cc: 0xb0,
  program: 0xc0,
  pressure: 0xd0,
  bend: 0xe0,
} as const;

export type MessageType = keyof typeof STATUS;

export const CHANNELS = Array.from({ length: 16 }, (_, index) => index + 1);

/** A control as plain MIDI names it. `number` is absent for those of a whole channel. */
export interface MidiControl {
  readonly type: 'cc' | 'note' | 'pressure' | 'program' | 'bend';
  readonly number?: number;
  /** From 1; absent means any. */
  readonly channel?: number;
}

/** `cc7`, or `ch2.cc7`. */
export function controlName({ type, number, channel }: MidiControl): string {
  return `${channel === undefined ? '' : `ch${channel}.`}${type}${number ?? ''}`;
}

/** The names of the plain events that a control gives. */
export function eventNames(control: MidiControl): string[] {
  const channels = control.channel === undefined ? CHANNELS : [control.channel];
  return channels.map((channel) => controlName({ ...control, channel }));
}
