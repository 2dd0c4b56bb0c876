// Plays a short, quiet sweep straight to the card, and records it beside what comes in.
SynthDef(\ping, { |heard|
	var seconds = 0.1;
	var sweep = SinOsc.ar(Line.ar(300, 9000, seconds)) * EnvGen.ar(Env.linen(0.005, seconds - 0.01, 0.005, 0.1));
	Out.ar(0, sweep ! 2);
	RecordBuf.ar([sweep, In.ar(NumOutputBuses.ir, 2).sum], heard, loop: 0, doneAction: 2);
})
