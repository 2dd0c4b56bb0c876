SynthDef(\pitch, { |in, rate = 20, t_report = 0|
	var sound = In.ar(in, 2).sum / 2;
	var value = Pitch.kr(sound, 440, 40, 4000, median: 3)[0];
	SendReply.kr(Impulse.kr(rate) * (rate > 0) + t_report, '/tapehall/report', value);
})
