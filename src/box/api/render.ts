import { resolve } from 'node:path';
import { Graph } from '../../audio/graph/graph.js';
import { renderScore } from '../../audio/offline/render-score.js';
import { Score } from '../../audio/offline/score.js';
import { readWavHeader } from '../../audio/wav/header.js';
import { findRig } from '../../rig/show.js';
import { UserError } from '../../shared/errors.js';
import type { Log } from '../../shared/log.js';
import { requireEntry } from '../../shared/names.js';
import { homeFolder } from '../../shared/paths.js';
import { Instrument } from '../instrument.js';
import { readMidiFile } from '../midi-file.js';
import { loadRig } from '../resolve/rig.js';

export interface RenderRequest {
  readonly rig: string;
  readonly input?: string;
  readonly output: string;
  /** Seconds after the input and the MIDI files have ended. */
  readonly tail: number;
  /** Used when there is no input to take it from. */
  readonly rate?: number;
  readonly set: readonly (readonly [name: string, value: string])[];
  readonly midi: readonly (readonly [device: string, file: string])[];
}

export interface Rendered {
  readonly file: string;
  readonly seconds: number;
  readonly rate: number;
}

/** Plays a rig offline, through the same parsers, mappings and graph as a live box. */
export async function render(request: RenderRequest, log: Log): Promise<Rendered> {
  const { input, output } = request;
  const home = homeFolder();
  const rig = await loadRig(findRig(request.rig, home), home);
  if (rig.audio === 'none') throw new UserError('This rig has "audio: none", so it has no sound.');
  const sources = [input, rig.file, ...request.midi.map(([, file]) => file)];
  if (sources.some((file) => file !== undefined && resolve(file) === resolve(output))) {
    throw new UserError(`${output} is one of the inputs.`, 'Give --out another name.');
  }
  const wav = input === undefined ? undefined : await readWavHeader(input);
  const rate = wav?.rate ?? request.rate ?? rig.audio.rate;
  if (rate !== (request.rate ?? rate)) throw new UserError(`The input's rate is ${rate} Hz.`);

  const instrument = new Instrument(rig, log);
  const score = new Score();
  await startSound(instrument, score, request.set);
  const { cues, seconds } = await midiCues(instrument, request.midi, log);
  for (const cue of cues) {
    score.time = cue.seconds;
    cue.play();
  }
  const played = Math.max(wav?.frames ?? 0, Math.ceil(seconds * rate));
  const frames = played + Math.round(request.tail * rate);
  if (frames === 0) throw new UserError('There is nothing to render.', 'Give --in or --tail.');
  await renderScore(score, { input, output, rate, frames });
  return { file: output, seconds: frames / rate, rate };
}

/** Values are set before the synths start, so that they do not glide in. Actions wait for them. */
async function startSound(instrument: Instrument, score: Score, set: RenderRequest['set']) {
  const graph = new Graph(score, 0);
  const actions: Parameters<Graph['perform']>[] = [];
  instrument.sound = {
    parameterChanged: () => undefined,
    perform: (...action) => void actions.push(action),
  };
  for (const [name, value] of set) instrument.set(name, value);
  await graph.reconcile(instrument.chain);
  instrument.sound = graph;
  for (const action of actions) graph.perform(...action);
}

async function midiCues(instrument: Instrument, files: RenderRequest['midi'], log: Log) {
  const performances = await Promise.all(
    files.map(async ([typed, file]) => {
      const { name, model } = requireEntry('device', typed, instrument.rig.devices);
      const input = model.midiInput?.({ emit: (event) => instrument.play(name, event), log });
      if (!input) throw new UserError(`${name} is not a MIDI device.`);
      return { input, ...(await readMidiFile(file)) };
    }),
  );
  const cues = performances.flatMap(({ input, messages }) =>
    messages.map(({ seconds, message }) => ({ seconds, play: () => input(message) })),
  );
  return {
    cues: cues.sort((a, b) => a.seconds - b.seconds),
    seconds: Math.max(0, ...performances.map(({ seconds }) => seconds)),
  };
}
