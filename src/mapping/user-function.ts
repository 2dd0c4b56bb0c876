import { messageOf } from '../shared/errors.js';
import { clamp } from '../shared/numbers.js';
import type { Binding } from './binding.js';
import type { Action, Mapping, World } from './mapping.js';
import type { Move } from './move.js';

/** Puts a user's function between a control and its binding. */
export function throughFunction(
  binding: Binding,
  { name, run }: NonNullable<Mapping['call']>,
  world: World,
): Binding {
  const state = {};
  let previous: number | undefined;

  const respond = (move: Move, time: number): Action[] => {
    const actions: Action[] = [];
    const box = {
      state,
      time,
      get: (parameter: string) => world.parameter(parameter).value,
      set(target: string, value?: string | number) {
        actions.push({ type: 'request', name: target, value: value?.toString() });
      },
    };
    try {
      const result = run(move.type === 'steps' ? move.steps : move.position, box);
      if (result instanceof Promise) {
        result.catch(() => undefined);
        throw new Error('It must not be an async function.');
      }
      if (result === undefined || result === null) return actions;
      if (typeof result !== 'number' || !Number.isFinite(result)) {
        throw new Error('It must return a number or nothing.');
      }
      if (move.type === 'steps')
        return [...actions, ...binding.respond({ ...move, steps: result }, time)];
      const position = clamp(result, 0, 1);
      const changed = { ...move, position, previous };
      previous = position;
      return [...actions, ...binding.respond(changed, time)];
    } catch (error) {
      return [{ type: 'fault', message: `${name} failed: ${messageOf(error)}` }];
    }
  };
  return {
    mapping: binding.mapping,
    respond,
    manner: (move) => binding.manner(move),
    shows: () => binding.shows?.(),
  };
}
