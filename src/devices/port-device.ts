import { KeptOpen, type Closable, type Opener } from '../hal/kept-open.js';
import type { Device, DeviceHost, DeviceStatus } from './device.js';

/** A device that is one port, kept open. */
export class PortDevice<T extends Closable> implements Device {
  private readonly kept: KeptOpen<T>;

  constructor(open: Opener<T>, host: DeviceHost) {
    let wasMissing = false;
    this.kept = new KeptOpen(open, {
      opened() {
        if (wasMissing) host.log('connected');
      },
      faulted(fault) {
        wasMissing = true;
        host.log(`${fault.reason}: ${fault.message}`);
      },
    });
  }

  start(): Promise<void> {
    return this.kept.start();
  }

  stop(): Promise<void> {
    return this.kept.stop();
  }

  status(): DeviceStatus {
    const { port, fault } = this.kept;
    if (port) return { state: 'connected' };
    return { state: 'missing', reason: fault?.reason ?? 'absent', detail: fault?.message };
  }
}
