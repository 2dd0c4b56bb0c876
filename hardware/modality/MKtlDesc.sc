// Stands in for the few helpers that Modality's descriptions call, and writes what they return as JSON.
MKtlDesc {
	classvar <>defaultFolder;

	*notePair { |key, midiNum, shared, style|
		^(shared ? ()).copy.putAll((key: key, midiNum: midiNum, midiMsgType: \noteOnOff))
	}

	*notePairs { |pairs| ^pairs.collect { |pair| this.notePair(*pair) } }

	*findFile { |name, folderIndex, postFound, fileExt = ".desc.scd"|
		^["", "*/", "../", "../*/"].collect { |place| (defaultFolder +/+ place ++ name ++ fileExt).pathMatch }.flatten
	}

	*read { |path|
		var own = path.load;
		var parent = own[\parentDesc] !? { |name| this.findFile(name, fileExt: ".parentDesc.scd").first };
		^if(parent.isNil) { own } { parent.load.putAll(own).put(\parentDesc, nil) }
	}

	*json { |thing|
		var join = { |parts, open, close| open ++ parts.join(",") ++ close };
		^case
		{ thing.isKindOf(Dictionary) } {
			join.(thing.keys.asArray.collect { |key| this.json(key.asString) ++ ":" ++ this.json(thing[key]) }, "{", "}")
		}
		{ thing.isString or: thing.isKindOf(Symbol) } {
			// The bytes of UTF-8 beyond ASCII are negative.
			var isSafe = { |letter| (letter.ascii < 0 or: letter.isPrint) and: "\"\\".includes(letter).not };
			"\"" ++ thing.asString.collect { |letter| if(isSafe.(letter), letter, $ ) } ++ "\""
		}
		{ thing.isSequenceableCollection } { join.(thing.as(Array).collect { |item| this.json(item) }, "[", "]") }
		{ thing.isKindOf(SimpleNumber) and: { thing.abs < 1e9 } } { thing.asString }
		{ "null" }
	}
}
