import { UserError } from '../../shared/errors.js';
import type { Log } from '../../shared/log.js';
import type { AudioSettings } from '../settings.js';
import type { Child } from './child.js';
import type { Connection } from './connection.js';
import { provideJack, type Jack } from './jack.js';
import type { ProcessFile } from './process-file.js';
import { startScsynth } from './scsynth.js';
import { isCrash, type Parting, type ServerFacts, type Servers } from './servers.js';
import { soundCards } from './sound-cards.js';

const cardNames = () => soundCards().map(({ id }) => id);

/** JACK and scsynth as the box's own children. */
export class OwnServers implements Servers {
  readonly mayBeLate = false;
  private jack: Jack | undefined;
  private scsynth: Child | undefined;
  private cardsSeen: string[] = [];
  private ended: (() => void) | undefined;
  private hasSwept = false;

  constructor(
    private readonly settings: AudioSettings,
    private readonly log: Log,
    private readonly processes?: ProcessFile,
  ) {}

  async connect(ended: () => void): Promise<Connection> {
    if (!this.hasSwept && (await this.processes?.endLeftovers())) {
      this.log('ended the servers that an earlier box left');
    }
    this.hasSwept = true;
    const jack = (this.jack ??= await this.startJack());
    const start = () => startScsynth(jack.name, (child) => this.own(child));
    try {
      // The port may have been taken meanwhile, and JACK clients that start together can collide.
      const connection = await start().catch(start);
      const { scsynth } = this;
      this.ended = ended;
      void scsynth?.ended.then(() => this.scsynth === scsynth && ended());
      return connection;
    } catch (error) {
      await this.part(undefined, 'frozen');
      if (jack.child || !(error instanceof UserError) || error.fix) throw error;
      throw new UserError(error.problem, `Is the JACK server "${jack.name}" running?`);
    }
  }

  async part(connection: Connection | undefined, why: Parting): Promise<boolean> {
    const { scsynth, jack } = this;
    const hasJack = jack?.child?.isRunning ?? true;
    const signal = scsynth?.signal;
    this.scsynth = this.ended = undefined;
    if (why === 'stop') connection?.send([['/quit']]);
    await (why === 'stop' ? scsynth?.stop(true) : scsynth?.kill());
    connection?.close();
    // JACK outlives a scsynth that was killed, and so do other programs' connections to it.
    if (why !== 'ended' || !signal || !hasJack) {
      this.jack = undefined;
      await jack?.stop(why !== 'stop');
    }
    this.own(undefined);
    return hasJack && isCrash(signal);
  }

  facts(): ServerFacts {
    const { scsynth, jack } = this;
    const xruns = jack?.child?.count;
    return {
      pid: scsynth?.pid ?? null,
      driver: jack?.driver,
      card: jack?.card,
      jack: jack?.name,
      jackPid: jack?.child?.pid,
      xruns,
    };
  }

  hasBetter(): boolean {
    if (this.settings.driver !== 'auto' || this.jack?.driver !== 'dummy') return false;
    const [before, now] = [this.cardsSeen, cardNames()];
    this.cardsSeen = now;
    return now.some((name) => !before.includes(name));
  }

  output(): string {
    return this.scsynth?.output ?? '';
  }

  private async startJack(): Promise<Jack> {
    this.cardsSeen = cardNames();
    const jack = await provideJack(this.settings, this.log, ({ pid }) =>
      this.processes?.write([pid]),
    );
    void jack.child?.ended.then(() => this.jack === jack && this.ended?.());
    return jack;
  }

  private own(scsynth: Child | undefined): void {
    this.scsynth = scsynth;
    this.processes?.write([scsynth?.pid, this.jack?.child?.pid]);
  }
}
