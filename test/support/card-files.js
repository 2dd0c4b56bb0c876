// Loaded into a box, which then finds its sound cards in the folder FAKE_CARDS.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { env } from 'node:process';

for (const name of ['readFileSync', 'accessSync']) {
  const real = fs[name];
  const moved = (path) =>
    typeof path === 'string' ? path.replace(/^\/(proc\/asound|dev\/snd)/, env.FAKE_CARDS) : path;
  fs[name] = (path, ...rest) => real(moved(path), ...rest);
}
syncBuiltinESMExports();
