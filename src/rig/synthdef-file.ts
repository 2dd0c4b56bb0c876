import { UserError } from '../shared/errors.js';

const OUTPUTS = ['Out', 'OffsetOut', 'ReplaceOut'];
const AUDIO_RATE = 2;

export interface SynthDefFacts {
  /** Each control's default. */
  readonly controls: ReadonlyMap<string, number>;
  readonly ugens: readonly string[];
  /** The most audio channels that it writes at once. */
  readonly channels: number;
}

/** Reads a compiled SynthDef of version 1 or 2. All of it is checked: scsynth trusts what it is given. */
export function readSynthDef(bytes: Buffer, file: string): SynthDefFacts {
  const refuse = (problem: string) => new UserError(problem, 'Compile it again.', { file });
  if (bytes.toString('latin1', 0, 4) !== 'SCgf') throw refuse('This is not a compiled SynthDef.');
  let place = 4;
  const advance = (length: number) => {
    if (length < 0 || place + length > bytes.length)
      throw refuse('This SynthDef is damaged or cut short.');
    return (place += length) - length;
  };
  const integer = (size: number) => bytes.readIntBE(advance(size), size);
  const version = integer(4);
  if (version !== 1 && version !== 2)
    throw refuse(`This SynthDef has version ${version}; 1 and 2 are known.`);
  if (integer(2) !== 1) throw refuse('The file must hold exactly one SynthDef.');

  const number = () => integer(2 * version);
  const within = (value: number, least: number, limit: number) =>
    value >= least && value < limit ? value : advance(-1);
  const list = <T>(read: (index: number) => T, length = number()) =>
    Array.from({ length: within(length, 0, bytes.length) }, (_, index) => read(index));
  const name = () => bytes.toString('utf8', advance(bytes.readUInt8(advance(1))), place);
  const float = () => Number(bytes.readFloatBE(advance(4)).toPrecision(7));

  name();
  const [constants, defaults] = [list(float), list(float)];
  const controls = new Map(
    list(() => [name(), defaults[within(number(), 0, defaults.length)] || 0] as const),
  );
  const outputCounts: number[] = [];
  let channels = 0;
  const ugens = list((index) => {
    const [ugen, rate, inputs, outputs] = [name(), integer(1), number(), number(), integer(2)];
    list(() => {
      const from = within(number(), -1, index);
      return within(number(), 0, outputCounts[from] ?? constants.length);
    }, inputs);
    outputCounts.push(list(() => integer(1), outputs).length);
    if (OUTPUTS.includes(ugen) && rate === AUDIO_RATE) channels = Math.max(channels, inputs - 1);
    return ugen;
  });
  return { controls, ugens: [...new Set(ugens)].sort(), channels };
}
