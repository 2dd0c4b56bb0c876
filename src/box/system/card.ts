import { setTimeout as sleep } from 'node:timers/promises';
import { cardArguments } from '../../audio/server/jack.js';
import { isLastResort } from '../../audio/server/sound-cards.js';
import type { AudioSettings } from '../../audio/settings.js';
import { openDocument } from '../../rig/reading/document.js';
import { readAudio } from '../../rig/schema/audio.js';
import { findRig } from '../../rig/show.js';
import { messageOf } from '../../shared/errors.js';
import type { Log } from '../../shared/log.js';
import { homeFolder } from '../../shared/paths.js';

const LOOK_MS = 250;
/** A USB card is slower to appear than the Pi's own jack, which must not win for that. */
const GRACE_MS = 8000;

function wantedAudio(): AudioSettings {
  const usual = readAudio(undefined) as AudioSettings;
  try {
    const audio = readAudio(openDocument('rig', findRig(undefined, homeFolder())).peek('audio'));
    return audio === 'none' ? usual : audio;
  } catch {
    // The box itself reports a broken rig.
    return usual;
  }
}

/** Resolves to jackd's arguments, once the card that the rig or the boot settings name is there. */
export async function waitForCard(log: Log): Promise<string[]> {
  const start = performance.now();
  for (let said = ''; ;) {
    try {
      const audio = wantedAudio();
      const { card, args } = cardArguments({
        ...audio,
        card: audio.card ?? process.env.TAPEHALL_CARD,
      });
      if (audio.card || !isLastResort(card) || performance.now() - start > GRACE_MS) return args;
    } catch (error) {
      if (messageOf(error) !== said) log(`${(said = messageOf(error))} Waiting for it.`);
    }
    await sleep(LOOK_MS);
  }
}
