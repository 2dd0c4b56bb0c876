/** The quarter-steps from one state of the pins to the next. Where both change, nothing is known. */
const MOVES = [
  [0, -1, 1, 0],
  [1, 0, 0, -1],
  [-1, 0, 0, 1],
  [0, 1, -1, 0],
];

/**
 * Counts an encoder's detents. A bounce is a move and its opposite, so it cancels, and a lost edge
 * can cost a step but never reverse one. A state is pin A's level, then pin B's.
 */
export class Quadrature {
  private travel = 0;

  constructor(
    private readonly stepsPerDetent: number,
    private state: number,
  ) {}

  /** 1 for a detent clockwise, which is with A leading; -1 for one back; otherwise 0. */
  take(state: number): number {
    this.travel += MOVES[this.state]?.[state] ?? 0;
    this.state = state;
    const steps = this.stepsPerDetent;
    if (!(steps === 1 || state === 0b11 || (steps === 2 && state === 0b00))) return 0;
    const detent = Math.abs(this.travel) * 2 >= steps ? Math.sign(this.travel) : 0;
    this.travel = 0;
    return detent;
  }
}
