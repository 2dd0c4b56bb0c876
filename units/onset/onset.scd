SynthDef(\onset, { |in, threshold = 0.5|
	var spectrum = FFT(LocalBuf(512), In.ar(in, 2).sum / 2);
	SendReply.kr(Onsets.kr(spectrum, threshold), '/tapehall/report', 1);
})
