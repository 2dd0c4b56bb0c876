/** The card's own, and the dummy driver's. deploy/bin/jack counts the same. */
export const XRUN = /ALSA XRun|Process XRun/;

/** jackd goes on after these, but nothing will be heard. */
export const NO_PLAYBACK = /capture-only mode|error, stopping|Reached max retry/;

const COMPLAINT = /cannot|could not|in use|permission|sorry|error|fail|not possible|time out/i;
/** What follows any failure, and what is no failure. */
const NOISE =
  /^Jack: |^control open|lock down|real-time scheduling|AcquireSelfRealTime|JackServer::|Failed to \w+ server|Cannot initialize driver|^JackEngine::XRun/;

/** Why jackd would not run a card, in its own words. It gives the cause first. */
export function reasonIn(output: string): string | undefined {
  const lines = output.split('\n').filter((line) => COMPLAINT.test(line) && !NOISE.test(line));
  const own = lines.find((line) => !line.startsWith('ALSA lib')) ?? lines[0];
  return own
    ?.replace(/\s+/g, ' ')
    .replace(/ (The following|Please stop|Falling back).*/, '')
    .trim();
}
