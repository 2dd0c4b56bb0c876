import { constants } from 'node:os';
import { loadOptional } from '../optional-packages.js';

const EVIOCGRAB = 0x40044590;
const EVIOCGABS = 0x80184540;
const KEY_BYTES = 96;
const EVIOCGKEY = 0x80004518 + (KEY_BYTES << 16);

export interface Axis {
  readonly value: number;
  readonly min: number;
  readonly max: number;
  /** Values this near the middle count as the middle. */
  readonly flat: number;
}

/** What an input device can be asked. A path that is not one answers nothing. */
export interface InputControls {
  /** Keeps its keys from the console. Returns false if another program has them to itself. */
  grab(): boolean;
  axis(code: number): Axis | undefined;
  heldKeys(): Set<number> | undefined;
}

/** A failure is the error's number, negated. */
type Ioctl = (fd: number, request: number, type: string, argument: Buffer | number) => number;

let loading: Promise<Ioctl | undefined> | undefined;

/** Node has no ioctl of its own. */
async function loadIoctl(): Promise<Ioctl> {
  const koffi = await loadOptional('koffi');
  const ioctl: Ioctl = koffi.load('libc.so.6').func('int ioctl(int, unsigned long, ...)');
  return (...args) => (ioctl(...args) < 0 ? -koffi.errno() : 0);
}

export async function inputControls(fd: number): Promise<InputControls> {
  const ioctl = await (loading ??= loadIoctl().catch(() => undefined));
  const ask = (request: number, length: number) => {
    const answer = Buffer.alloc(length);
    return (ioctl?.(fd, request, 'void *', answer) ?? -1) < 0 ? undefined : answer;
  };
  return {
    grab: () => ioctl?.(fd, EVIOCGRAB, 'long', 1) !== -constants.errno.EBUSY,
    axis(code) {
      const answer = ask(EVIOCGABS + code, 24);
      const field = (index: number) => answer?.readInt32LE(index * 4) ?? 0;
      const axis = { value: field(0), min: field(1), max: field(2), flat: field(4) };
      return axis.min === axis.max ? undefined : axis;
    },
    heldKeys() {
      const bits = ask(EVIOCGKEY, KEY_BYTES);
      const codes = Array.from({ length: KEY_BYTES * 8 }, (_, code) => code);
      return bits && new Set(codes.filter((code) => ((bits[code >> 3] ?? 0) >> (code & 7)) & 1));
    },
  };
}
