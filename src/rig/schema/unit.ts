import type { ActionSpec, UnitDefinition } from '../../audio/unit.js';
import type { Measure, ParameterSpec } from '../../params/spec.js';
import type { Field } from '../reading/field.js';
import { CURVES, readNumberRange } from './mapping.js';

const MEASURES: readonly Measure[] = ['s', 'Hz', 'dB', 'ratio', 'none'];

export type UnitDescriptor = Omit<UnitDefinition, 'name' | 'synthDef' | 'isBuiltIn'>;

export function readUnitDescriptor(root: Field): UnitDescriptor {
  const keys = root.keys(['format', 'about', 'driver', 'tail', 'parameters', 'actions']);
  const table = <T>(field: Field | undefined, read: (field: Field) => T) =>
    new Map(field?.entries().map(([name, value]) => [name.text, read(value)]));
  const parameters = table(keys.parameters, readParameter);
  const isSeconds = /^[\d.]/.test(keys.tail?.text() ?? '');
  return {
    about: keys.about?.text(),
    driver: keys.driver?.oneOf(['kcs']),
    tail: isSeconds ? keys.tail?.number(0, 60) : keys.tail?.oneOf([...parameters.keys()]),
    parameters,
    actions: table(keys.actions, readAction),
  };
}

function readParameter(field: Field): ParameterSpec {
  const keys = field.keys(['range', 'default', 'measure', 'curve', 'step', 'choices', 'about']);
  const about = keys.about?.text();
  if (keys.choices) {
    const choices = keys.choices.list().map((choice) => choice.text());
    if (choices.length < 2) keys.choices.fail('There must be two choices or more.');
    const initial = keys.default ? choices.indexOf(keys.default.oneOf(choices)) : 0;
    const range = { min: 0, max: choices.length - 1, step: 1 };
    return { ...range, default: initial, curve: 'linear', measure: 'none', choices, about };
  }
  const [min, max] = readNumberRange(keys.require('range'));
  const curve = keys.curve?.oneOf(CURVES) ?? 'linear';
  if (min > max) field.fail('The range is reversed.', 'Put the lower end first.');
  if (curve === 'exponential' && min <= 0) field.fail('An exponential range must be above 0.');
  return {
    min,
    max,
    default: keys.default?.number(min, max) ?? min,
    curve,
    measure: keys.measure?.oneOf(MEASURES) ?? 'none',
    step: keys.step?.number(0, max - min),
    about,
  };
}

function readAction(field: Field): ActionSpec {
  const { value, about } = field.keys(['value', 'about']);
  return { value: value?.oneOf(['text', 'optional'] as const), about: about?.text() };
}
