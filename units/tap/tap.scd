// Copies a stereo bus into a ring buffer, and shows on a control bus how far it has got.
SynthDef(\tap, { |in, ring, counter|
	var place = Phasor.ar(0, 1, 0, BufFrames.ir(ring));
	BufWr.ar(Sanitize.ar(InFeedback.ar(in, 2)), ring, place);
	ReplaceOut.kr(counter, A2K.kr(place));
})
