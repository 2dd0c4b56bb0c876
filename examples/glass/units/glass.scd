// Two-operator FM with a long ring. It has `freq` and `gate`, so it plays from MIDI notes.
SynthDef(\glass, { |out, freq = 440, gate = 1, amp = 0.2, bright = 2, ratio = 3.5, release = 2|
	var strike = EnvGen.kr(Env.perc(0.002, 1.5));
	var wobble = SinOsc.ar(freq * ratio) * strike * Lag.kr(bright, 0.05);
	var shape = EnvGen.ar(Env.adsr(0.003, 3, 0.2, release), gate, doneAction: Done.freeSelf);
	Out.ar(out, Pan2.ar(SinOsc.ar(freq, wobble) * shape * amp, freq.explin(60, 2000, -0.6, 0.6)));
})
