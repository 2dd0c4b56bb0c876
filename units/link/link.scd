// Carries one stereo bus to another. Rewiring fades links in and out, so it never clicks,
// and a NaN from one unit goes no further. With `skip` it goes to `past`, behind the unit, instead.
SynthDef(\link, { |in, out, gate = 1, fadeIn = 0, hold = 0, fadeOut = 0.05, times = 1, mono = 0,
		past = 1022, skip = 0|
	var opened = Select.kr(fadeIn > 0, [1, Line.kr(0, 1, fadeIn)]);
	var closed = (Sweep.kr(0, gate <= 0) - hold).max(0) / fadeOut;
	var skipping = Slew.kr(skip, 50, 50);
	var sound = Sanitize.ar(InFeedback.ar(in + [0, 1 - mono])) * (opened * (1 - closed).max(0) * times);
	FreeSelf.kr(Delay1.kr(closed) >= 1);
	Out.ar(out, sound * (1 - skipping));
	Out.ar(past, sound * skipping);
})
