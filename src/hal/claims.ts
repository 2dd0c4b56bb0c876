import { fold } from '../shared/names.js';

/** Which of the things plugged in a device of the rig wants. */
export interface Wanted {
  /** A part of its name. */
  readonly name: string;
  /** Its USB socket, such as `1-1.2`. */
  readonly socket?: string;
  /** Sockets that other devices of the rig have asked for. */
  readonly avoid?: readonly string[];
}

export interface Plugged {
  readonly id: string;
  readonly name: string;
  readonly socket?: string;
}

export function describeWanted({ name, socket }: Wanted): string {
  return `"${name}"${socket === undefined ? '' : ` in USB socket ${socket}`}`;
}

/** Shares out identical controllers in the order of their sockets, which is the same each boot. */
export class Claims {
  private readonly taken = new Set<string>();

  take<T extends Plugged>(wanted: Wanted, plugged: readonly T[]): T | undefined {
    const fits = ({ id, name, socket }: T) =>
      !this.taken.has(id) &&
      fold(name).includes(fold(wanted.name)) &&
      (wanted.socket ? socket === wanted.socket : !wanted.avoid?.includes(socket ?? ''));
    const [found] = plugged.filter(fits).sort((a, b) => compare(a.socket ?? '', b.socket ?? ''));
    if (found) this.taken.add(found.id);
    return found;
  }

  release({ id }: Plugged): void {
    this.taken.delete(id);
  }
}

const compare = (a: string, b: string) => Number(a > b) - Number(a < b);
