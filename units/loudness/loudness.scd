SynthDef(\loudness, { |in, rate = 20, t_report = 0|
	var sound = In.ar(in, 2).sum / 2;
	var value = Loudness.kr(FFT(LocalBuf(1024), sound));
	SendReply.kr(Impulse.kr(rate) * (rate > 0) + t_report, '/tapehall/report', value);
})
