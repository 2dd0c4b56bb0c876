import { constrain, type ParameterSpec } from './spec.js';

export type ParameterListener = (parameter: Parameter) => void;

/** A live value, such as `hall.decay`. */
export class Parameter {
  private current: number;
  private changed = false;

  constructor(
    readonly name: string,
    readonly spec: ParameterSpec,
    initial: number,
    private readonly onChange: ParameterListener,
  ) {
    this.current = constrain(spec, initial);
  }

  get value(): number {
    return this.current;
  }

  /** Whether anything has set it since the box started. */
  get touched(): boolean {
    return this.changed;
  }

  set(value: number): void {
    if (Number.isNaN(value)) return;
    const next = constrain(this.spec, value);
    this.changed = true;
    if (next === this.current) return;
    this.current = next;
    this.onChange(this);
  }
}
