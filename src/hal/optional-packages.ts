// npm leaves these out where they do not compile, so the build cannot rely on their own types.
import { loadDriver } from './port-fault.js';

export interface Gpio {
  watch(callback: (error: Error | null | undefined, level: number) => void): void;
  readSync(): number;
  writeSync(level: 0 | 1): void;
  unexport(): void;
}

interface I2cHandle {
  i2cWrite(address: number, length: number, bytes: Buffer): Promise<unknown>;
  readI2cBlock(address: number, register: number, length: number, into: Buffer): Promise<unknown>;
  close(): Promise<void>;
}

interface Packages {
  onoff: { Gpio: new (pin: number, direction: 'in' | 'low', edge: 'both' | 'none') => Gpio };
  'i2c-bus': { openPromisified(bus: number): Promise<I2cHandle> };
  koffi: {
    load(library: string): { func(prototype: string): (...args: unknown[]) => number };
    errno(): number;
  };
}

export async function loadOptional<K extends keyof Packages>(name: K): Promise<Packages[K]> {
  return (await loadDriver(name, () => import(name) as Promise<{ default: Packages[K] }>)).default;
}
