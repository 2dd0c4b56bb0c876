/** What the cost of an effect is measured against: wet, with a decay of 3 s. */
export const JPVERB = 'SynthDef("peer", { |in, out| Out.ar(out, JPverb.ar(In.ar(in, 2), 3)) })';
