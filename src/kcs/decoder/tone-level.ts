import { Follower } from './follower.js';

export type Bit = 0 | 1;

/** What one tone's filter gives while the tone sounds and while it does not, as powers. */
export class ToneLevel {
  on = 0;
  off = 0;
  private offBits = 0;
  private readonly level = new Follower(0.003);

  /** The tone's own power, without the noise. */
  get power(): number {
    return Math.max(0, this.on - this.off);
  }

  learn(amplitudes: readonly number[], bits: readonly number[], bit: Bit): void {
    let [on, off, count] = [0, 0, 0];
    for (let slot = 0; slot < bits.length; slot++) {
      const power = (amplitudes[slot] ?? 0) ** 2;
      if (bits[slot] === bit) {
        on += power;
        count++;
      } else off += power;
    }
    const others = bits.length - count;
    if (others > 0) {
      // Noise that sets in must not be taken for the tone for long.
      this.offBits = Math.min(off / others > 5 * this.off ? others : 80, this.offBits);
      this.off += (off - others * this.off) / (this.offBits += others);
    }
    if (count === 0) return;
    const [now, before] = [Math.sqrt(on / count), Math.sqrt(this.on)];
    const error = (now - before) / (Math.max(now, before) || 1);
    const noise = (2 * this.off) / (this.on * count) || 0;
    const gain = before === 0 ? 1 : this.level.gainFor(error, noise, count / 50);
    this.on += gain * (on / count - this.on);
  }
}
