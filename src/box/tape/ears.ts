import { listenForTapes } from '../../audio/taps/modem-listener.js';
import type { Heard } from '../../audio/taps/modem-worker.js';
import type { Taps } from '../../audio/taps/taps.js';
import { isStandard, modeName, type Mode } from '../../kcs/modes.js';
import { entryOf } from '../../shared/collections.js';
import { buttonEvent, type ElementEvent } from '../../shared/element-event.js';
import type { Log } from '../../shared/log.js';
import type { Instrument } from '../instrument/instrument.js';

/** A knob on the baud rate must come to rest before the decoder is started again. */
const RETUNE_MS = 300;

export interface Hearer {
  /** The modem whose settings count. Without one, the standard modes are heard. */
  readonly unit?: string;
  readonly hear: (heard: Heard) => void;
  readonly ready?: () => void;
}

interface Ear {
  readonly close: () => void;
  readonly state: { hearers: Set<Hearer>; isReady: boolean };
}

/** Listens to the audio input for as long as anything wants to know what is on it. */
export class ModemEars {
  private readonly guests = new Set<Hearer>();
  private readonly ears = new Map<string, Ear>();
  private retuning: NodeJS.Timeout | undefined;
  private isStopped = false;

  constructor(
    private readonly instrument: Instrument,
    private readonly taps: Taps,
    private readonly emit: (unit: string, event: ElementEvent) => void,
    private readonly log: Log,
  ) {
    instrument.values.changes.listen(({ name }) => {
      if (this.ears.size === 0 || !/\.(baud|zero|one)$/.test(name)) return;
      clearTimeout(this.retuning);
      this.retuning = setTimeout(() => this.reconcile(), RETUNE_MS).unref();
    });
  }

  listen(hearer: Hearer, until: AbortSignal): void {
    if (until.aborted) return;
    this.guests.add(hearer);
    this.reconcile();
    until.addEventListener('abort', () => {
      this.guests.delete(hearer);
      this.reconcile();
    });
  }

  stop(): void {
    this.isStopped = true;
    this.reconcile();
  }

  /** One decoder for each mode that is wanted. */
  reconcile(): void {
    const wanted = new Map<string, { mode: Mode | undefined; hearers: Set<Hearer> }>();
    for (const hearer of this.isStopped ? [] : [...this.guests, ...this.mapped()]) {
      const mode = this.modeOf(hearer.unit);
      entryOf(wanted, mode ? modeName(mode) : '', () => ({
        mode,
        hearers: new Set<Hearer>(),
      })).hearers.add(hearer);
    }
    for (const [key, { close }] of this.ears) {
      if (!wanted.has(key) && this.ears.delete(key)) close();
    }
    for (const [key, { mode, hearers }] of wanted) {
      const { state } = entryOf(this.ears, key, () => this.open(mode));
      for (const one of hearers) if (state.isReady && !state.hearers.has(one)) one.ready?.();
      state.hearers = hearers;
    }
  }

  private open(mode: Mode | undefined): Ear {
    const state = { hearers: new Set<Hearer>(), isReady: false };
    const close = listenForTapes(this.taps, mode, {
      log: this.log,
      hear: (heard) => state.hearers.forEach(({ hear }) => hear(heard)),
      ready() {
        state.isReady = true;
        state.hearers.forEach(({ ready }) => ready?.());
      },
    });
    return { state, close };
  }

  private modeOf(unit: string | undefined): Mode | undefined {
    const parameters = this.instrument.values.chain.find(({ name }) => name === unit)?.parameters;
    const [baud, zero, one] = ['baud', 'zero', 'one'].map((name) => parameters?.get(name)?.value);
    return baud && zero && one && !isStandard({ baud, zero, one })
      ? { baud, zero, one }
      : undefined;
  }

  private mapped(): Hearer[] {
    const { chain, mappings } = this.instrument.rig;
    const modems = [...chain.values()].filter(({ definition }) => definition.driver === 'kcs');
    return modems.flatMap(({ name: unit }) => {
      const sources = mappings.flatMap(({ source }) =>
        source.device === unit ? source.element : [],
      );
      const hear = (heard: Heard) => {
        for (const event of eventsOf(heard, sources)) this.emit(unit, event);
      };
      return sources.length > 0 ? [{ unit, hear }] : [];
    });
  }
}

function eventsOf(heard: Heard, wanted: readonly string[]): ElementEvent[] {
  const trigger = (element: string) => ({ element, kind: 'trigger', value: 1, raw: 1 }) as const;
  if (heard.type === 'carrier') return [buttonEvent('carrier', heard.isOn)];
  if (heard.type === 'pause') return [trigger('message')];
  if (heard.type !== 'byte' || heard.error) return [];
  const byte = {
    element: 'byte',
    kind: 'absolute',
    value: heard.value / 255,
    raw: heard.value,
  } as const;
  return wanted.includes(`byte${heard.value}`) ? [byte, trigger(`byte${heard.value}`)] : [byte];
}
