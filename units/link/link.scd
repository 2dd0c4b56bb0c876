// Carries one stereo bus to another. Rewiring fades links in and out, so it never clicks,
// and a NaN from one unit goes no further.
SynthDef(\link, { |in, out, gate = 1, fadeIn = 0, hold = 0, fadeOut = 0.05|
var opened = Select.kr(fadeIn > 0, [1, Line.kr(0, 1, fadeIn)]);
var closed = (Sweep.kr(0, gate <= 0) - hold).max(0) / fadeOut;
FreeSelf.kr(Delay1.kr(closed) >= 1);
Out.ar(out, Sanitize.ar(InFeedback.ar(in, 2)) * (opened * (1 - closed).max(0)));
})
