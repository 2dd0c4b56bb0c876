import Module from 'node:module';
import type { Clock } from '../../../src/shared/clock.js';
import { fakeFiles, systemError, type FakeFile } from './fake-files.js';

export interface I2cChip {
  write(bytes: Buffer): void;
  read(length: number): Buffer;
}

/** From an edge to the callback. Edges within it merge, as they do in the kernel. */
const WAKE_MS = 0.15;
/** Nine clocks a byte at 100 kHz, the slowest that a bus is run. */
const BYTE_MS = 0.09;

let current: FakePi;

// The native parts of onoff and i2c-bus. Their JavaScript runs as it is.
class Epoll {
  constructor(readonly callback: (error: null) => void) {}
  add = (fd: number) => current.pinOf(fd).pollers.add(this);
  remove = (fd: number) => current.pinOf(fd).pollers.delete(this);
}
const I2C_BINDING = {
  setAddrAsync(fd, address, _force, done) {
    current.handleOf(fd).address = address;
    done(null);
  },
  readI2cBlockAsync(fd, register, length, into, done) {
    const reading = current.transfer(current.handleOf(fd).address, length + 2, (chip) => {
      chip.write(Buffer.of(register));
      chip.read(length).copy(into);
    });
    reading.then(() => done(null, length, into), done);
  },
};
const load = Module['_load'];
Module['_load'] = (name, parent, ...rest) => {
  if (name === 'epoll') return { Epoll };
  const isI2c = name === 'bindings' && parent.filename.endsWith('i2c-bus.js');
  return isI2c ? () => I2C_BINDING : load(name, parent, ...rest);
};

/** The kernel's side of a Pi's header: sysfs GPIO and /dev/i2c-1. */
export class FakePi {
  readonly chips = new Map<number, I2cChip>();
  readonly pins = Array.from({ length: 28 }, () => ({
    level: 1,
    isExported: false,
    isWaking: false,
    direction: 'in',
    edge: 'none',
    pollers: new Set<Epoll>(),
  }));
  readonly files = fakeFiles(/^\/sys\/class\/gpio|^\/dev\/i2c-/, (path) => this.find(path));
  overlaps = 0;
  private isBusBusy = false;

  constructor(
    readonly clock: Clock,
    private readonly label = 'pinctrl-bcm2711',
    private readonly base = 512,
  ) {
    // eslint-disable-next-line @typescript-eslint/no-this-alias -- the native modules are global
    current = this;
  }

  set(number: number, level: number) {
    const pin = this.pins[number];
    if (pin.level === level) return;
    pin.level = level;
    if (pin.edge !== 'both' || pin.isWaking) return;
    pin.isWaking = true;
    void this.clock.sleep(WAKE_MS).then(() => {
      pin.isWaking = false;
      for (const poller of pin.pollers) poller.callback(null);
    });
  }

  pinOf = (fd: number) => this.files.open.get(fd)!['pin'];
  handleOf = (fd: number) => this.files.open.get(fd)!.handle as unknown as { address: number };

  async transfer(address: number, bytes: number, work: (chip: I2cChip) => void) {
    if (this.isBusBusy) this.overlaps++;
    this.isBusBusy = true;
    await this.clock.sleep((bytes + 1) * BYTE_MS);
    this.isBusBusy = false;
    const chip = this.chips.get(address);
    if (!chip) throw systemError('EREMOTEIO');
    work(chip);
  }

  private find(path: string): FakeFile | undefined {
    if (path === '/dev/i2c-1') return { open: () => this.openBus() };
    const [, entry, attribute] = /^\/sys\/class\/gpio\/?([^/]*)\/?(.*)$/.exec(path) ?? [];
    // Real boards have other controllers too, listed first.
    const controllers = {
      gpiochip100: 'raspberrypi-exp-gpio',
      [`gpiochip${this.base}`]: this.label,
    };
    if (entry === '') return { list: () => ['export', ...Object.keys(controllers)] };
    if (entry in controllers) {
      return { read: () => (attribute === 'label' ? controllers[entry] : entry.slice(8)) };
    }
    if (entry === 'export' || entry === 'unexport') {
      const write = (text: string) => {
        const pin = this.pins[Number(text) - this.base];
        if (!pin) throw systemError('EINVAL');
        Object.assign(pin, { isExported: entry === 'export', edge: 'none' });
      };
      return { write };
    }
    const pin = this.pins[Number(entry?.slice(4)) - this.base];
    if (!pin?.isExported) return undefined;
    const write = (text: string) => {
      if (attribute === 'value' && pin.direction === 'in') throw systemError('EPERM');
      if (attribute === 'value' || text === 'low') pin.level = Number(text === '1');
      if (attribute !== 'value') pin[attribute] = text;
    };
    return {
      pin,
      read: () => String(pin[attribute === 'value' ? 'level' : attribute]),
      write,
    } as FakeFile;
  }

  private openBus() {
    const handle = {
      address: 0,
      write: (bytes: Buffer) =>
        this.transfer(handle.address, bytes.length, (chip) => chip.write(bytes)),
    };
    return handle;
  }
}
