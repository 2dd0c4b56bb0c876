import type { FaultReason } from '../hal/port-fault.js';
import type { ElementEvent, ElementKind } from '../shared/element-event.js';
import type { Log } from '../shared/log.js';

/** A name that a mapping can use. */
export interface Element {
  readonly name: string;
  readonly kind: ElementKind;
  /** The event names that it stands for: `cc7` is `ch1.cc7` to `ch16.cc7`. */
  readonly events: readonly string[];
}

export type Emit = (event: ElementEvent) => void;

export interface DeviceHost {
  readonly emit: Emit;
  readonly log: Log;
}

export interface DeviceStatus {
  readonly state: 'connected' | 'missing';
  readonly reason?: FaultReason;
  readonly detail?: string;
}

/** A device of the rig, worked out without touching hardware. */
export interface DeviceModel {
  /** Where it is found, in words: `serial /dev/ttyAMA0`. */
  readonly port: string;
  /** Throws an error that offers the nearest name if there is no such element. */
  element(name: string): Element;
  /** MIDI devices only: takes whole messages from elsewhere than the port, such as a file. */
  midiInput?(host: DeviceHost): (message: readonly number[]) => void;
  connect(host: DeviceHost): Device;
}

export interface Device {
  /** Resolves after the first try to open it, and keeps trying from then on. Never rejects. */
  start(): Promise<void>;
  stop(): Promise<void>;
  status(): DeviceStatus;
}
