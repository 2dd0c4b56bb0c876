// Descriptions use these for scales and screen layout, neither of which a profile needs.
IgnoredSpec {
	*new { ^super.new }
	asSpec { }
}

IntegerClip : IgnoredSpec {}
IntegerSpec : IgnoredSpec {}
ItemsSpec : IgnoredSpec {}
PassSpec : IgnoredSpec {}
StringMap : IgnoredSpec {}

Piano {
	*pos { ^(x: 0, y: 0, w: 1, h: 1) }
}
