import { InvalidArgumentError, type Command } from 'commander';
import { parseFraming, type Framing } from '../../../kcs/framing.js';
import { checkMode, KCS_300, MODES, parseMode, type Mode } from '../../../kcs/modes.js';
import { messageOf } from '../../../shared/errors.js';
import { numberFrom } from '../../arguments.js';

export interface SignalOptions extends Partial<Mode> {
  readonly mode?: Mode;
  readonly frame?: Framing;
}

function asArgument<T>(parse: (text: string) => T): (text: string) => T {
  return (text) => {
    try {
      return parse(text);
    } catch (error) {
      throw new InvalidArgumentError(messageOf(error));
    }
  };
}

export function withSignalOptions(command: Command): Command {
  return command
    .option(
      '--mode <mode>',
      `${[...MODES.keys()].join(', ')}, or BAUD:ZERO/ONE`,
      asArgument(parseMode),
    )
    .option('--baud <baud>', "in place of the mode's", numberFrom(1, 4800))
    .option('--zero <hz>', 'the tone of a 0', numberFrom(20, 12_000))
    .option('--one <hz>', 'the tone of a 1', numberFrom(20, 12_000))
    .option(
      '--frame <frame>',
      'data bits, parity and stop bits, such as 8N2',
      asArgument(parseFraming),
    );
}

export function modeOf({ mode, baud, zero, one }: SignalOptions): Mode | undefined {
  if ((mode ?? baud ?? zero ?? one) === undefined) return undefined;
  const base = mode ?? KCS_300;
  return checkMode({ baud: baud ?? base.baud, zero: zero ?? base.zero, one: one ?? base.one });
}
