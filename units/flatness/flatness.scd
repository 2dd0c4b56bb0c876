SynthDef(\flatness, { |in, rate = 20, t_report = 0|
	var sound = In.ar(in, 2).sum / 2;
	var value = Sanitize.kr(SpecFlatness.kr(FFT(LocalBuf(2048), sound, wintype: 1)));
	SendReply.kr(Impulse.kr(rate) * (rate > 0) + t_report, '/tapehall/report', value);
})
