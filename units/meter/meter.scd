// Shows a stereo bus's peak on a control bus, held long enough for a slow reader to see it.
SynthDef(\meter, { |in, level|
	var sound = Sanitize.ar(InFeedback.ar(in, 2)).abs.clip2(4);
	var fall = (-1 / (0.15 * SampleRate.ir)).exp;
	ReplaceOut.kr(level, A2K.kr(PeakFollower.ar(sound[0].max(sound[1]), fall)));
})
