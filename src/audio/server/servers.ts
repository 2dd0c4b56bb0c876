import type { Connection } from './connection.js';

/** Why a server is being let go: it is no longer wanted, it has ended or been replaced, or it hangs. */
export type Parting = 'stop' | 'ended' | 'frozen';

export interface ServerFacts {
  /** scsynth's, where that is known. */
  readonly pid?: number | null;
  readonly driver?: string;
  readonly card?: string;
  /** The JACK server's name. */
  readonly jack?: string;
  readonly jackPid?: number;
  readonly xruns?: number;
}

/** One way of getting a scsynth: starting it, finding it, or leaving it to systemd. */
export interface Servers {
  /** Whether it is normal for there to be none at first. */
  readonly mayBeLate: boolean;
  /** Resolves once a scsynth answers. `ended` is called if it is known to have gone. */
  connect(ended: () => void): Promise<Connection>;
  /** Returns whether scsynth had crashed, as against being killed or losing JACK. */
  part(connection: Connection | undefined, why: Parting): Promise<boolean>;
  facts(): ServerFacts;
  /** Whether a sound card has come that would be better than none. */
  hasBetter?(): boolean;
  /** The end of what scsynth has printed. */
  output?(): string;
}

export const isCrash = (signal: string | null | undefined) =>
  /\b(SIG)?(SEGV|ABRT|BUS|ILL|FPE|TRAP)\b/.test(signal ?? '');
