import { positionOf, valueAt } from '../params/curve.js';
import { constrain, isSwitch } from '../params/spec.js';
import type { Action, ParameterReader, ParameterTarget } from './mapping.js';
import { isPress, type Move } from './move.js';
import { takeOver } from './takeover.js';

const STEPS_PER_RANGE = 127;

/** One control's hold on one parameter. */
export class ParameterBinding {
  /** Where this control last left itself and the parameter, while it had hold of it. */
  private held: { position: number; value: number } | undefined;

  constructor(
    private readonly target: ParameterTarget,
    private readonly read: ParameterReader,
  ) {}

  respond(move: Move, pageHasChanged: boolean): Action | undefined {
    const { spec, span, value } = this.target;
    if (value !== undefined) return isPress(move) ? this.set(value) : undefined;
    if (move.type === 'steps') return this.step(move.steps * ((!spec.step && move.boost) || 1));
    if (move.type === 'absolute' && !isSwitch(spec)) {
      return this.follow(move.position, move.previous, pageHasChanged);
    }
    // A soft key press still turns a switch on.
    const isKeyOnSwitch = move.type === 'button' && isSwitch(spec);
    return this.set(valueAt(span, isKeyOnSwitch ? Math.ceil(move.position) : move.position));
  }

  private step(steps: number): Action {
    const { name, spec, span } = this.target;
    const perRange = spec.step ? Math.abs(span.to - span.from) / spec.step : STEPS_PER_RANGE;
    return this.set(valueAt(span, positionOf(span, this.read(name).value) + steps / perRange));
  }

  private follow(position: number, previous: number | undefined, pageHasChanged: boolean): Action {
    const { name, spec, span, takeover } = this.target;
    const parameter = this.read(name);
    const isHeld = this.held?.value === parameter.value && this.held.position === previous;
    const usual = parameter.touched || pageHasChanged ? 'pickup' : 'jump';
    const current = positionOf(span, parameter.value);
    const next = takeOver(isHeld ? 'jump' : (takeover ?? usual), current, position, previous);
    if (next === undefined) {
      return { type: 'waiting', name, turn: position < current ? 'up' : 'down' };
    }
    const value = constrain(spec, valueAt(span, next));
    this.held = next === position ? { position, value } : undefined;
    return this.set(value);
  }

  private set(value: number): Action {
    return { type: 'set', name: this.target.name, value };
  }
}
