import type { Axis, InputControls } from '../../hal/evdev/controls.js';
import type { InputEvent } from '../../hal/evdev/evdev.js';
import { entryOf } from '../../shared/collections.js';
import { buttonEvent, encoderEvent } from '../../shared/element-event.js';
import { clamp } from '../../shared/numbers.js';
import type { Emit } from '../device.js';
import { EVENT_TYPE, hidName } from './codes.js';

const [REPORT, DROPPED] = [0, 3];
const REPEAT = 2;

function positionOn({ min, max, flat }: Axis, raw: number): number {
  // A stick rests near its middle, but a pedal or trigger would feel a dead spot there.
  if (min < 0 && Math.abs(raw - (min + max) / 2) <= flat) return 0.5;
  return clamp((raw - min) / (max - min), 0, 1);
}

/** Turns the kernel's input events into plain elements, for one plugging-in. */
export class HidReader {
  private readonly held = new Set<number>();
  private readonly axes = new Map<number, { range: Axis | undefined; raw?: number }>();
  private hasDropped = false;

  constructor(
    private readonly controls: InputControls,
    private readonly emit: Emit,
    private readonly lacksRange: (element: string) => void,
  ) {}

  readonly take = ({ type, code, value }: InputEvent): void => {
    if (type === EVENT_TYPE.sync) {
      if (code === REPORT && this.hasDropped) this.catchUp();
      this.hasDropped = code === DROPPED || (this.hasDropped && code !== REPORT);
    } else if (this.hasDropped) return;
    else if (type === EVENT_TYPE.key && value !== REPEAT) this.key(code, value !== 0);
    else if (type === EVENT_TYPE.abs) this.axis(code, value);
    else if (type === EVENT_TYPE.rel)
      this.emit(encoderEvent(hidName({ type: 'rel', code }), value));
  };

  private key(code: number, isDown: boolean): void {
    if (isDown) this.held.add(code);
    else this.held.delete(code);
    this.emit(buttonEvent(hidName({ type: 'key', code }), isDown));
  }

  private axis(code: number, raw: number): void {
    const axis = entryOf(this.axes, code, () => ({ range: this.controls.axis(code) }));
    const element = hidName({ type: 'abs', code });
    if (!axis.range) this.lacksRange(element);
    else if (raw !== axis.raw) {
      this.emit({ element, kind: 'absolute', value: positionOn(axis.range, raw), raw });
    }
    axis.raw = raw;
  }

  /** The kernel's queue overflowed, so ask it how things stand. */
  private catchUp(): void {
    const held = this.controls.heldKeys() ?? new Set<number>();
    for (const code of this.held) if (!held.has(code)) this.key(code, false);
    for (const code of held) if (!this.held.has(code)) this.key(code, true);
    for (const code of this.axes.keys()) {
      const now = this.controls.axis(code);
      if (now) this.axis(code, now.value);
    }
  }
}
