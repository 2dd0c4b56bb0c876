import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';

export const systemError = (code: string) => Object.assign(new Error(code), { code });

/** A file of the kernel's. A folder is one that can be listed. */
export interface FakeFile {
  read?(): string;
  write?(text: string): void;
  list?(): string[];
  realPath?: string;
  /** Makes an open descriptor's own state. */
  open?(): { write(bytes: Buffer): Promise<void> };
}

/** Puts files of our own under the given folders, beneath the `fs` that drivers and libraries use. */
export function fakeFiles(folders: RegExp, find: (path: string) => FakeFile | undefined) {
  const open = new Map<number, FakeFile & { handle?: ReturnType<FakeFile['open'] & {}> }>();
  let lastFd = 1_000_000;
  const file = (path: string) => {
    const found = find(path.replace(/\/$/, ''));
    if (!found) throw systemError('ENOENT');
    return found;
  };
  const later = (work: () => unknown, done) =>
    Promise.resolve()
      .then(work)
      .then((result) => done(null, result), done);
  const fakes = {
    existsSync: (path) => find(path.replace(/\/$/, '')) !== undefined,
    accessSync: (path) => void file(path),
    readdirSync: (path) => file(path).list!(),
    realpathSync: (path) => file(path).realPath,
    readFileSync: (path) => `${file(path).read!()}\n`,
    writeFileSync: (path, data) => file(path).write!(String(data)),
    openSync(path) {
      open.set(++lastFd, { ...file(path), handle: file(path).open?.() });
      return lastFd;
    },
    closeSync: (fd) => void open.delete(fd),
    readSync: (fd, into) => into.write(open.get(fd)!.read!()),
    writeSync: (fd, bytes) => open.get(fd)!.write!(String(bytes)),
    open: (path, _flags, done) => later(() => fakes.openSync(path), done),
    close: (fd, done) => later(() => fakes.closeSync(fd), done),
    write: (fd, bytes, _offset, length, _position, done) =>
      later(() => open.get(fd)!.handle!.write(bytes.subarray(0, length)), done),
  };
  const originals = Object.fromEntries(Object.keys(fakes).map((name) => [name, fs[name]]));
  for (const [name, fake] of Object.entries(fakes)) {
    const either = (first, ...rest) =>
      (open.has(first) || (typeof first === 'string' && folders.test(first))
        ? fake
        : originals[name])(first, ...rest);
    fs[name] = Object.assign(either, originals[name]);
  }
  syncBuiltinESMExports();
  const restore = () => {
    Object.assign(fs, originals);
    syncBuiltinESMExports();
  };
  return { open, restore };
}
