import { fold } from '../../shared/names.js';
import type { OscArgument, OscMessage } from '../../shared/osc.js';
import { holds } from './decoder.js';
import type { FalseReply } from './profile.js';

/** A reply that has not come by now is lost, and the next such message is meant. */
const REPLY_MS = 1000;

/** Knows the replies to our own commands that do not mean what they say. */
export class FalseReplies {
  private awaited: { rule: FalseReply; time: number }[] = [];

  constructor(private readonly rules: readonly FalseReply[] = []) {}

  sent(address: string, [first]: readonly OscArgument[]): void {
    const rule = this.rules.find(({ after }) => after.some((one) => fold(one) === fold(address)));
    if (!rule) return;
    const { unless } = rule;
    if (unless !== undefined && (first === undefined || Number(first.value) === unless)) return;
    this.awaited = [...this.stillAwaited(), { rule, time: performance.now() }];
  }

  /** Each command excuses one message. */
  take(message: OscMessage): boolean {
    if (this.awaited.length === 0) return false;
    this.awaited = this.stillAwaited();
    const index = this.awaited.findIndex(
      ({ rule }) => rule.address === message.address && holds(rule.when, message),
    );
    return index >= 0 && this.awaited.splice(index, 1).length > 0;
  }

  private stillAwaited() {
    return this.awaited.filter(({ time }) => performance.now() - time < REPLY_MS);
  }
}
