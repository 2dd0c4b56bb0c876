import { Worker } from 'node:worker_threads';
import type { Taps } from '../../audio/taps/taps.js';
import type { Evidence } from '../../kcs/decoder/events.js';
import type { Mode } from '../../kcs/modes.js';
import type { Log } from '../../shared/log.js';
import { builtFile } from '../../shared/paths.js';
import type { Heard, ModemJob } from './decoder-worker.js';

export interface TapeListener {
  /** The modem whose settings count. Without one, the standard modes are heard. */
  readonly unit?: string;
  readonly hear: (heard: Heard, evidence?: Evidence) => void;
  readonly ready?: () => void;
}

/** Decodes the audio input in one mode, through changes of server, until it is closed. */
export class DecoderThread {
  private listeners: readonly TapeListener[] = [];
  private worker: Worker | undefined;
  private isReady = false;
  private readonly closeTap: () => void;

  constructor(taps: Taps, mode: Mode | undefined, log: Log) {
    this.closeTap = taps.open('input', (place) => {
      this.endWorker();
      if (!place) return;
      const workerData: ModemJob = { place, mode };
      this.worker = new Worker(builtFile('units/kcs/decoder-worker.js'), { workerData });
      this.worker.on('message', (message: Parameters<TapeListener['hear']>) =>
        this.tell(...message),
      );
      this.worker.on('error', (error) => log(`the modem stopped listening: ${error.message}`));
      this.isReady = true;
      for (const { ready } of this.listeners) ready?.();
    });
  }

  serve(listeners: readonly TapeListener[]): void {
    for (const one of listeners) if (this.isReady && !this.listeners.includes(one)) one.ready?.();
    this.listeners = listeners;
  }

  close(): void {
    this.closeTap();
    this.endWorker();
  }

  private tell(heard: Heard, evidence?: Evidence): void {
    for (const { hear } of this.listeners) hear(heard, evidence);
  }

  private endWorker(): void {
    if (this.worker) this.tell({ type: 'carrier', isOn: false });
    void this.worker?.removeAllListeners('message').terminate();
    this.worker = undefined;
  }
}
