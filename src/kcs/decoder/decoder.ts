import { frameLength } from '../framing.js';
import { canCarry, MODES, type Mode } from '../modes.js';
import type { Hearer } from './events.js';
import { gapSince, Program, type ProgramOptions } from './program.js';
import { Search } from './search/search.js';
import { FrontEnd } from './sound/front-end.js';

export interface DecoderOptions extends ProgramOptions {
  /** Without it, the standard modes are looked for. */
  readonly mode?: Mode;
}

/** Turns sound into bytes as it comes, in constant memory. */
export class Decoder {
  private readonly sound: FrontEnd;
  private readonly search: Search;
  private program: Program | undefined;
  private gap = gapSince(-Infinity);

  constructor(
    rate: number,
    channels: number,
    private readonly emit: Hearer,
    private readonly options: DecoderOptions = {},
  ) {
    // However low the rate, there must be some mode to find nothing in.
    const isCarried = (mode: Mode) => mode.baud <= 1200 || canCarry(mode, rate);
    const modes = options.mode ? [options.mode] : [...MODES.values()].filter(isCarried);
    this.sound = new FrontEnd(rate, channels, modes);
    this.search = new Search(this.sound, modes, options.framing && frameLength(options.framing));
  }

  /** Whether the newest sound is a modem's tone, or a signal that is being read. */
  get hasCarrier(): boolean {
    return this.program?.isClear || this.search.strength > 0.3;
  }

  push(channels: readonly Float32Array[]): void {
    const { program, search, sound } = this;
    sound.push(channels, program ? program.undecided - search.length : search.needed);
    while ((this.program?.reader ?? search).reach <= sound.end) this.step();
  }

  finish(): void {
    while ((this.program?.reader ?? this.search).place < this.sound.end) this.step();
    this.program?.lose();
    this.program = undefined;
  }

  private step(): void {
    const { program, search } = this;
    if (!program) {
      const reader = search.step();
      this.program = reader && new Program(reader, this.gap, this.emit, this.options);
      return;
    }
    program.step(this.sound.end);
    if (!program.isLost) return;
    const { reader, done, gap } = program;
    search.resume(done, { ...reader.guess, speed: reader.speed });
    [this.program, this.gap] = [undefined, gap];
  }
}
