import type { Trial } from '../../audio/period-trials.js';
import { parseValue } from '../../params/value-text.js';
import { UsageError, UserError } from '../../shared/errors.js';
import { findName, fold, requireEntry, requireName } from '../../shared/names.js';
import type { Box } from '../box.js';
import { findLatency } from '../latency.js';
import { readingOf } from '../notices.js';
import { record, savePreset } from '../requests.js';
import { POSITION } from '../resolve/built-ins.js';
import { lineOf } from '../resolve/performance.js';
import { pageOf } from '../rig-editor.js';
import { millisecondsIn, type Handlers } from './handler.js';
import { PANEL_HANDLERS } from './panel-handlers.js';
import type { Caller } from './server.js';
import { TAPE_HANDLERS } from './tape-handlers.js';

type Arguments = Partial<Record<string, string>>;

const HANDLERS: Handlers = {
  status: (box) => box.status(),

  get({ instrument, reports }, { name }) {
    const { sounding, all } = instrument.values;
    const readings = [
      ...[...new Set([...sounding.values(), ...all.values()])].map(readingOf),
      ...reports.readings(),
    ];
    if (name === undefined) return readings;
    const members = readings.filter((one) => fold(one.name).startsWith(`${fold(name)}.`));
    const byName = new Map(readings.map((one) => [one.name, one]));
    return members.length > 0 ? members : [requireEntry('parameter', name, byName)];
  },

  showChanged({ showChanged }) {
    // After the answer has gone.
    setTimeout(() => showChanged.send(), 50);
    return {};
  },

  async set(box, { name = '', value }) {
    if (fold(name) === 'preset.save') await savePreset(box, value);
    else {
      if (/^(preset|setlist|morph)/i.test(name)) await box.keeper.presets.refresh();
      box.history.noteSet(name, value);
      const parameter = box.instrument.set(name, value);
      if (parameter) return [readingOf(parameter)];
    }
    return [];
  },

  doctor: ({ health }) => health.examine(),
  log: ({ recentLog }) => recentLog.lines,

  async latency({ sound, instrument: { rig }, keeper }, { seconds, save }, { push, signal }) {
    const trialMs = seconds === undefined ? undefined : millisecondsIn('seconds', seconds);
    if (trialMs !== undefined && trialMs < 1000)
      throw new UsageError('A period must hold for 1 s or more.');
    const isSaved = save !== undefined && trialMs !== undefined;
    if (isSaved && keeper.refusal !== undefined)
      throw new UserError(
        'The period cannot be saved while the rig has a mistake.',
        keeper.refusal,
      );
    const audio = sound.requireRunning();
    const tried = (trial: Trial) => push({ trial });
    const started = () => push({ started: true });
    const found = await findLatency({ audio, rig, trialMs, signal, started, tried });
    if (!isSaved || found.period === undefined || signal.aborted) return { done: found };
    const { file } = await keeper.edit((editor) => editor.setAudio('period', String(found.period)));
    return { done: { ...found, saved: file } };
  },

  record: (box, { what = 'toggle' }) =>
    record(box, requireName('word', what, ['start', 'stop', 'controls', 'toggle'] as const)),

  page({ instrument, history }, { name }) {
    if (name !== undefined) {
      history.noteSet('page', name);
      instrument.turnPage(name);
    }
    return { page: instrument.page ?? null, pages: instrument.rig.pages };
  },

  async presets({ keeper, instrument }) {
    await keeper.presets.refresh();
    return { presets: keeper.presets.names, current: instrument.recall.current ?? null };
  },

  async presetSave(box, { name }) {
    const preset = await savePreset(box, name);
    return { preset, file: box.keeper.presets.fileOf(preset) };
  },

  async presetLoad({ keeper, instrument, history }, { name = '', glide }) {
    history.noteSet('preset', name);
    await keeper.presets.refresh();
    const warnings = instrument.loadPreset(name, millisecondsIn('glide', glide));
    return { preset: instrument.recall.current ?? name, warnings };
  },

  async presetDelete({ keeper, instrument: { recall } }, { name = '' }) {
    await keeper.presets.refresh();
    await keeper.presets.delete(name);
    recall.current = findName(recall.current ?? '', keeper.presets.names);
    return { preset: name };
  },

  async presetMorph({ keeper, instrument }, { from = '', to = '', position = '', glide }) {
    await keeper.presets.refresh();
    const place = [parseValue('the position', POSITION, position)];
    const glideMs = millisecondsIn('glide', glide);
    const warnings = instrument.recall.morph(lineOf([from, to]), place, performance.now(), glideMs);
    instrument.schedule();
    return { warnings };
  },

  map: ({ keeper, instrument }, args) =>
    keeper.change((editor) => editor.map(args, instrument.page)),
  unmap: ({ keeper }, args) => keeper.change((editor) => editor.unmap(args)),
  undo: ({ keeper }) => keeper.change((editor) => editor.undo()),
  rigText: ({ keeper }) => keeper.edit((editor) => editor.rigText()),
  rigWrite: ({ keeper }, args) => keeper.change((editor) => editor.rigWrite(args)),

  ...TAPE_HANDLERS,
  ...PANEL_HANDLERS,

  monitor(box, _args, { push, signal }) {
    box.events.listen(push, signal);
    return undefined;
  },

  async learn({ learner, instrument }, { targets = '', keep, timeout = '60', ...scope }, caller) {
    await learner.learn({
      targets: targets.split('\n'),
      page: pageOf(instrument.rig, scope, instrument.page),
      keep: keep !== undefined,
      timeoutMs: millisecondsIn('timeout', timeout),
      signal: caller.signal,
      listening: (target) => caller.push({ listening: target }),
      learned: (learned) => caller.push({ learned }),
    });
    return { done: true };
  },
};

/** Checks a request from outside, and carries it out. */
export function handleRequest(box: Box, request: unknown, caller: Caller): unknown {
  const { call, args = {} } = Object(request) as Record<string, unknown>;
  const isText = (value: unknown) => typeof value === 'string';
  if (typeof call !== 'string' || !Object.values(Object(args) as object).every(isText)) {
    throw new UserError('A request is { "call": NAME, "args": { NAME: TEXT } }.');
  }
  const name = requireName('call', call, Object.keys(HANDLERS) as (keyof Handlers)[]);
  return HANDLERS[name](box, Object(args) as Arguments, caller);
}
