import { join } from 'node:path';
import { RELEASE } from '../../scripts/image/release.js';
import { inProject } from '../../scripts/image/steps.js';
import type { Card } from './card.js';

/** The first version that was released. It knows nothing of trials. */
const FIRST_COMMIT = 'cf0ffd9';

/** The built release, after a shell command has been run in it. */
export function changedRelease(card: Card, name: string, change: string) {
  card.sh(`mkdir ${name}; tar -xzf "${RELEASE}" -C ${name}; (cd ${name}; ${change})
    tar -czf ${name}.tar.gz -C ${name} .`);
  return join(card.folder, `${name}.tar.gz`);
}

/** Built from the history, around today's arm64 packages. */
export function firstRelease(card: Card) {
  const parts = 'bin deploy dist examples hardware units package.json';
  card.sh(`mkdir source; git -C "${inProject()}" archive ${FIRST_COMMIT} | tar -x -C source; cd source
    ln -s "${inProject('node_modules')}" .; node scripts/build.js
    cd deploy/overlays; for source in *.dts; do dtc -@ -q -O dtb -o "\${source%s}bo" "$source"; done`);
  return changedRelease(
    card,
    'first',
    `for part in ${parts}; do rm -r $part; mv ../source/$part .; done`,
  );
}
