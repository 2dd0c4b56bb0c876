import type { ChainUnit } from '../audio/unit.js';
import { MappingEngine } from '../mapping/engine.js';
import type { Action } from '../mapping/mapping.js';
import { Parameter } from '../params/parameter.js';
import { describeRange, parseValue } from '../params/value-text.js';
import type { ElementEvent } from '../shared/element-event.js';
import { messageOf, UsageError, UserError } from '../shared/errors.js';
import { sparing, type Log } from '../shared/log.js';
import { findName, requireEntry, requireName, splitName } from '../shared/names.js';
import { Signal } from '../shared/signal.js';
import { checkActionValue, findMember } from './resolve/chain.js';
import type { Rig } from './resolve/rig.js';

/** Where an instrument's playing goes: a live server, or a score. */
export interface Sound {
  parameterChanged(parameter: Parameter): void;
  perform(unit: string, action: string, value: Uint8Array): void;
}

const SILENCE: Sound = {
  parameterChanged: () => undefined,
  perform: () => {
    throw new UserError('This box has no sound.', 'Take "audio: none" out of the rig.');
  },
};

/** A rig being played: its values and its page. It is the same live and in a render. */
export class Instrument {
  sound = SILENCE;
  /** Each action, once it has been carried out. */
  readonly done = new Signal<Action>();
  readonly chain: readonly ChainUnit[];
  readonly parameters = new Map<string, Parameter>();
  private readonly engine: MappingEngine;
  private readonly complain: Log;

  constructor(
    readonly rig: Rig,
    log: Log,
  ) {
    this.complain = sparing(log);
    const changed = (parameter: Parameter) => this.sound.parameterChanged(parameter);
    this.chain = [...rig.chain.values()].map(({ values, ...unit }) => {
      const parameters = new Map<string, Parameter>();
      for (const [key, spec] of unit.definition.parameters) {
        const initial = values.get(key) ?? spec.default;
        const parameter = new Parameter(`${unit.name}.${key}`, spec, initial, changed);
        parameters.set(key, parameter);
        this.parameters.set(parameter.name, parameter);
      }
      return { ...unit, parameters };
    });
    this.engine = new MappingEngine(rig.mappings, rig.pages, (name) => this.parameter(name));
  }

  get page(): string | undefined {
    return this.engine.pages.current;
  }

  parameter(name: string): Parameter {
    return requireEntry('parameter', name, this.parameters);
  }

  /** The knob path. It never throws. */
  play(device: string, event: ElementEvent): void {
    for (const action of this.engine.handle(device, event)) {
      try {
        this.carryOut(action);
      } catch (error) {
        this.complain(`${device}.${event.element}: ${messageOf(error)}`);
      }
    }
  }

  /** Sets a parameter from text, or carries out an action. Returns the parameter, if it was one. */
  set(name: string, text: string | undefined): Parameter | undefined {
    const [owner, key = ''] = splitName(name);
    const unit = requireEntry('unit', owner, this.rig.chain);
    const member = findMember(unit.name, unit.definition, key);
    if (member.type === 'action') {
      checkActionValue(member.name, member.spec, text);
      this.carryOut({ type: 'command', name: member.name, value: text });
      return undefined;
    }
    if (text === undefined) {
      throw new UsageError(`${member.name} needs a value.`, `Use ${describeRange(member.spec)}.`);
    }
    const parameter = this.parameter(member.name);
    const value = parseValue(member.name, member.spec, text);
    this.carryOut({ type: 'set', name: member.name, value });
    return parameter;
  }

  /** Takes a page's name, `next` or `previous`. */
  turnPage(typed: string): void {
    const { pages } = this.engine;
    if (pages.names.length === 0) throw new UserError('The rig has no pages.');
    const name = requireName('page', typed, [...pages.names, 'next', 'previous']);
    const page = findName(name, pages.names) ?? pages.after(name === 'next' ? 1 : -1);
    if (page !== undefined) this.carryOut({ type: 'page', page });
  }

  private carryOut(action: Action): void {
    switch (action.type) {
      case 'set':
        this.parameter(action.name).set(action.value);
        break;
      case 'page':
        this.engine.pages.turnTo(action.page);
        break;
      case 'command': {
        const [unit, key = ''] = splitName(action.name);
        this.sound.perform(unit, key, Buffer.from(action.value ?? ''));
        break;
      }
      case 'waiting':
        break;
    }
    this.done.send(action);
  }
}
