import { onTestFinished } from 'vitest';
import { partDecoder } from '../../../src/devices/panel/decoder.js';
import type { PanelModel } from '../../../src/devices/panel/model.js';
import { partOf, wiringOf } from '../../../src/devices/panel/pins.js';
import { Board } from '../../../src/hal/board/board.js';
import type { Report } from '../../../src/hal/board/wiring.js';
import { entryOf } from '../../../src/shared/collections.js';
import type { ElementEvent } from '../../../src/shared/element-event.js';
import { rigOf } from '../files.js';
import { FakePi } from './fake-pi.js';
import { SimulatedClock } from './simulated-clock.js';

export function simulatedPi(label?: string, base?: number) {
  const clock = new SimulatedClock();
  const pi = new FakePi(clock, label, base);
  onTestFinished(pi.files.restore);
  return { clock, pi };
}

/** Runs a panel's drivers and decoders in this process, on simulated time. */
export async function startPanel(clock: SimulatedClock, profileText: string) {
  const files = { 'profiles/own.yaml': `protocol: panel\n${profileText}` };
  const { devices } = await rigOf('devices: { front: { profile: own } }', files);
  const { profile } = devices.get('front')!.model as PanelModel;
  const events: (ElementEvent & { time: number })[] = [];
  const news: Report[] = [];
  const decoders = new Map<string, ReturnType<typeof partDecoder>>();
  const decoderFor = (part: string) => {
    const elements = profile.elements.filter((element) => partOf(element) === part);
    return partDecoder(elements, (event) => events.push({ ...event, time: clock.now() }));
  };
  const receive = (report: Report) => {
    if (report.type === 'ready' || report.type === 'fault') news.push(report);
    else entryOf(decoders, report.part, () => decoderFor(report.part))(report);
  };
  const board = new Board(wiringOf(profile), receive, clock);
  await clock.run(board.start());
  onTestFinished(() => clock.run(board.stop()));
  return { board, events, news };
}
