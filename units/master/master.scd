// The last unit of every chain. The limiter has no look-ahead, so it adds no delay,
// and below its ceiling it multiplies by exactly 1.
SynthDef(\master, { |in, out, gain = 0, mute = 0, pause = 0, fade = 1|
	var ceiling = 0.99;
	var level = Lag2.kr(gain.dbamp * (gain > -96) * (1 - mute), 0.02) * Slew.kr(1 - pause, 1 / fade, 1 / fade).squared;
	// Bounded first, so that one huge sample cannot duck the sound for long.
	var sound = Sanitize.ar(In.ar(in, 2)).clip2(32) * level;
	var release = (-1 / (0.15 * SampleRate.ir)).exp;
	var peak = PeakFollower.ar(sound[0].abs.max(sound[1].abs), release);
	var cut = (peak - ceiling).max(0) / peak.max(ceiling);
	Out.ar(out, (sound * (1 - cut)).clip2(ceiling));
})
