SynthDef(\amplitude, { |in, rate = 20, t_report = 0|
	var sound = In.ar(in, 2).sum / 2;
	var value = PeakFollower.ar(sound, (-1 / (0.2 * SampleRate.ir)).exp);
	SendReply.kr(Impulse.kr(rate) * (rate > 0) + t_report, '/tapehall/report', value);
})
