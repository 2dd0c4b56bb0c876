import { writeMidi, type MidiEvent } from 'midi-file';

/** A MIDI file of notes that are pressed and let go at once. It plays at 120 bpm. */
export function pressesFile(
  presses: readonly (readonly [tick: number, note: number])[],
  ticksPerSecond: number,
): Buffer {
  const track = presses.flatMap(([tick, noteNumber], at): MidiEvent[] => {
    const note = { channel: 0, noteNumber, velocity: 127 };
    return [
      { ...note, type: 'noteOn', deltaTime: tick - (presses[at - 1]?.[0] ?? 0) },
      { ...note, type: 'noteOff', deltaTime: 0 },
    ];
  });
  const header = { format: 0, numTracks: 1, ticksPerBeat: ticksPerSecond / 2 } as const;
  const tracks = [[...track, { deltaTime: 0, type: 'endOfTrack' } as const]];
  return Buffer.from(writeMidi({ header, tracks }));
}
