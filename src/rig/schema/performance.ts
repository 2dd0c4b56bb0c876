import type { Field } from '../reading/field.js';
import type { Text } from '../reading/tree.js';

export const TEMPO_KEYS = ['bpm', 'range', 'clock'] as const;
export const SONG_KEYS = ['preset', 'page', 'tempo', 'glide'] as const;
const MOST_POINTS = 64;

export interface TempoEntry {
  readonly bpm?: Text;
  /** What a loop's tempo is halved or doubled into. */
  readonly range?: readonly Text[];
  /** `on`, `off`, or the one device whose MIDI clock counts. */
  readonly clock?: Text;
}

export interface PointEntry {
  readonly preset: Text;
  readonly point: readonly number[];
}

export type SongEntry = { readonly name: string } & Partial<
  Record<(typeof SONG_KEYS)[number], Text>
>;

export function readTempo(field: Field | undefined): TempoEntry {
  if (field?.kind !== 'map') return { bpm: field?.located() };
  const { bpm, range, clock } = field.keys(TEMPO_KEYS);
  const ends = range?.pair().map((end) => end.located());
  return { bpm: bpm?.located(), range: ends, clock: clock?.located() };
}

export function readPoints(field: Field | undefined): PointEntry[] {
  const entries = field?.entries() ?? [];
  if (entries.length > MOST_POINTS) field?.fail(`A morph has at most ${MOST_POINTS} presets.`);
  const points: PointEntry[] = [];
  for (const [preset, place] of entries) {
    const axes = place.list().length === 2 ? place.pair() : place.decimalList();
    const point = axes.map((axis) => axis.number(0, 1));
    const size = points[0]?.point.length ?? point.length;
    if (point.length !== size || size < 1 || size > 3) {
      place.fail('Every point needs the same number of values.', 'Write [X, Y] or [X, Y, Z].');
    }
    const twin = points.find((other) => other.point.join() === point.join());
    if (twin) place.fail(`${twin.preset.text} already stands here.`, 'Move one.');
    points.push({ preset, point });
  }
  return points;
}

/** Songs by name, or as a list whose entries may each have a `name`. */
export function readSetlist(field: Field | undefined): SongEntry[] {
  const named: [string | undefined, Field][] =
    field?.kind === 'list'
      ? field.list().map((song) => [undefined, song])
      : (field?.entries() ?? []).map(([name, song]) => [name.text, song]);
  const names = new Set<string>();
  return named.map(([given, song], index) => {
    const keys = song.keys([...SONG_KEYS, 'name']);
    const wanted = given ?? (keys.name ?? keys.preset)?.text() ?? String(index + 1);
    const name = names.has(wanted) ? `${wanted} (${index + 1})` : wanted;
    names.add(name);
    return { name, ...Object.fromEntries(SONG_KEYS.map((key) => [key, keys[key]?.located()])) };
  });
}
