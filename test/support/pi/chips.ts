import type { Clock } from '../../../src/shared/clock.js';
import type { I2cChip } from './fake-pi.js';

const [IODIR, GPINTEN, IOCON, GPPU, INTF, INTCAP, GPIO, OLAT] = [0, 4, 10, 12, 14, 16, 18, 20];

export class Mcp23017 implements I2cChip {
  private registers = Buffer.alloc(22);
  private pointer = 0;
  /** Pins that a closed switch holds at ground. */
  private grounded = 0;

  constructor(private readonly setIntA: (level: number) => void = () => undefined) {
    this.reset();
  }

  reset() {
    this.registers.fill(0).writeUInt16LE(0xffff, IODIR);
  }

  pair = (register: number) => this.registers.readUInt16LE(register);
  get inputs() {
    return this.pair(IODIR);
  }

  /** An input with no pull-up floats, here to 0. */
  get levels() {
    return (this.inputs & this.pair(GPPU) & ~this.grounded) | (~this.inputs & this.pair(OLAT));
  }

  set(pin: number, level: number) {
    const before = this.levels;
    this.grounded = level ? this.grounded & ~(1 << pin) : this.grounded | (1 << pin);
    const [port, changed] = [pin >> 3, (before ^ this.levels) & this.pair(GPINTEN)];
    if (!changed || this.registers[INTF + port]) return;
    this.registers[INTF + port] = changed >> (port * 8);
    this.registers[INTCAP + port] = this.levels >> (port * 8);
    this.signal();
  }

  write([register, ...values]: Buffer) {
    this.pointer = register;
    for (const value of values) this.registers[this.pointer++] = value;
  }

  read(length: number) {
    this.registers.writeUInt16LE(this.levels & 0xffff, GPIO);
    return Buffer.alloc(length).map(() => {
      const register = this.pointer++;
      const value = this.registers[register];
      if (register >= INTCAP && register < OLAT) this.registers[INTF + (register & 1)] = 0;
      this.signal();
      return value;
    }) as Buffer;
  }

  private signal() {
    const isMirrored = this.registers[IOCON] & 0x40;
    this.setIntA(Number(!(isMirrored ? this.pair(INTF) : this.registers[INTF])));
  }
}

export class Ads1115 implements I2cChip {
  volts = [0, 0, 0, 0].map((level) => () => level);
  private config = 0x0583;
  private result = 0;
  private pointer = 0;
  private doneAt: number | undefined;

  constructor(
    private readonly clock: Clock,
    /** How much longer than its rate says a conversion takes. */
    private readonly slowness = 1.1,
  ) {}

  write(bytes: Buffer) {
    this.finish();
    this.pointer = bytes[0];
    // A start during a conversion is ignored.
    if (bytes.length < 3 || this.pointer !== 1 || this.doneAt !== undefined) return;
    this.config = bytes.readUInt16BE(1) & 0x7fff;
    const rate = [8, 16, 32, 64, 128, 250, 475, 860][(this.config >> 5) & 7];
    if (bytes[1] & 0x80) this.doneAt = this.clock.now() + (1000 / rate) * this.slowness;
  }

  read() {
    this.finish();
    const idle = this.doneAt === undefined ? 0x8000 : 0;
    const word = this.pointer === 0 ? this.result : this.config | idle;
    return Buffer.of(word >> 8, word);
  }

  private finish() {
    if (this.doneAt === undefined || this.clock.now() < this.doneAt) return;
    const fullScale = [6.144, 4.096, 2.048, 1.024, 0.512, 0.256][(this.config >> 9) & 7];
    const volts = this.volts[((this.config >> 12) & 7) - 4]();
    this.result = Math.min(32767, Math.round((volts / fullScale) * 32768));
    this.doneAt = undefined;
  }
}

const WITH_ARGUMENT = [0x81, 0xa8, 0xad, 0xd3, 0xd5, 0xd9, 0xda, 0xdb];

export class Oled implements I2cChip {
  private readonly columns: number;
  private memory!: Buffer;
  private settings!: Map<number, number>;
  private page = 0;
  private column = 0;

  constructor(private readonly chip: 'ssd1306' | 'sh1106' = 'ssd1306') {
    this.columns = chip === 'sh1106' ? 132 : 128;
    this.reset();
  }

  /** It wakes dark, with noise in its memory. */
  reset() {
    this.memory = Buffer.alloc(this.columns * 8, 0x5a);
    this.settings = new Map();
  }

  /** What the glass shows, if it is lit and the right way up. */
  get picture() {
    const { settings, chip, columns } = this;
    const hasSupply = chip === 'sh1106' ? settings.get(0xad) === 0x8b : settings.get(0x8d) === 0x14;
    if (!hasSupply || ![0xae, 0xa0].every((even) => settings.get(even) === 1)) return undefined;
    const pages = Array.from({ length: (settings.get(0xa8)! + 1) / 8 }, (_, page) => {
      const start = page * columns + (columns - 128) / 2;
      return this.memory.subarray(start, start + 128);
    });
    return Buffer.concat(pages);
  }

  write([control, ...bytes]: Buffer) {
    if (control === 0x40) {
      for (const byte of bytes) this.memory[this.page * this.columns + this.column++] = byte;
      return;
    }
    const withArgument = this.chip === 'sh1106' ? WITH_ARGUMENT : [...WITH_ARGUMENT, 0x20, 0x8d];
    while (bytes.length > 0) {
      const command = bytes.shift()!;
      if (withArgument.includes(command)) this.settings.set(command, bytes.shift()!);
      else if (command < 0x10) this.column = (this.column & 0xf0) | command;
      else if (command < 0x20) this.column = (this.column & 0x0f) | ((command << 4) & 0xf0);
      else if (command >> 3 === 0xb0 >> 3) this.page = command & 7;
      else this.settings.set(command & 0xfe, command & 1);
    }
  }

  read(): Buffer {
    throw new Error('an OLED cannot be read over I2C');
  }
}
