// Waits for a block of the input's clock, and then writes each value to its control bus.
// One block later it writes `after`, which ends a trigger. Until it is due it writes to `spare`.
SynthDef(\cue, { |clock, due, spare|
	var now = In.kr(clock);
	var isDue = ((now - due) % (2 ** 22)) < (2 ** 21);
	var isPast = isDue * ((Latch.kr(now, isDue) - now).abs > 0);
	4.do { |index|
		var bus, value, after;
		#bus, value, after = [\bus, \value, \after].collect { |name| NamedControl.ir((name ++ index).asSymbol, -1) };
		ReplaceOut.kr(Select.kr(isDue * (bus >= 0), [spare, bus]), Select.kr(isPast, [value, after]));
	};
	FreeSelf.kr(isPast);
})
