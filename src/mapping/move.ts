import type { ElementEvent } from '../shared/element-event.js';
import { clamp } from '../shared/numbers.js';
import { decodeSteps } from '../shared/relative-code.js';
import type { Source } from './mapping.js';

export type Edge = 'press' | 'release';

/** An event as one mapping understands it. */
export type Move =
  | { readonly type: 'steps'; readonly steps: number; readonly boost?: number }
  | {
      readonly type: 'absolute' | 'button' | 'trigger';
      readonly position: number;
      /** Where the control was before, if it has ever spoken. */
      readonly previous: number | undefined;
      readonly edge: Edge | undefined;
    };

function positionOf({ input }: Source, event: ElementEvent): number {
  return input ? clamp((event.raw - input[0]) / (input[1] - input[0]), 0, 1) : event.value;
}

/** Many switches send a plain controller, so crossing the middle counts as a press. */
function crossing(position: number, previous = 0): Edge | undefined {
  if (position < 0.5) return previous >= 0.5 ? 'release' : undefined;
  // Some footswitches send 127 for each press and never a 0.
  return previous < 0.5 || (position === 1 && previous === 1) ? 'press' : undefined;
}

export function readMove(source: Source, event: ElementEvent, last?: ElementEvent): Move {
  if (source.encoder) return { type: 'steps', steps: decodeSteps(source.encoder, event.raw) };
  if (event.kind === 'encoder')
    return { type: 'steps', steps: event.steps ?? 0, boost: event.boost };
  const position = positionOf(source, event);
  const previous = last && positionOf(source, last);
  const isDown = event.kind === 'trigger' || event.value > 0;
  const edge =
    event.kind === 'absolute' ? crossing(position, previous) : isDown ? 'press' : 'release';
  return { type: event.kind, position, previous, edge };
}

export function isPress(move: Move): boolean {
  return move.type === 'steps' ? move.steps !== 0 : move.edge === 'press';
}
