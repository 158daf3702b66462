package order

import "testing"

func TestEachOrderingHasAllItsParts(t *testing.T) {
	var flags Flags
	words := map[string]bool{}
	for _, o := range Orderings {
		if parsed, rest := CutFlags(string(o.Letter), Blanks); parsed != o.Flag || rest != "" || flags.Has(o.Flag) {
			t.Errorf("%c: its letter or its flag is another ordering's too", o.Letter)
		}
		if o.Word != "" && words[o.Word] || (o.Word == "") != (o.encode == nil) || o.Help == "" {
			t.Errorf("%c: it needs help, and an encoder needs a word of its own", o.Letter)
		}
		hasOwnReader := o.Flag.Has(Time | List)
		if (o.valueLength != nil) != (o.Flag.Has(ValueOrderings) && !hasOwnReader) {
			t.Errorf("%c: it must have a valueLength if it is in ValueOrderings, and only then", o.Letter)
		}
		flags |= o.Flag
		words[o.Word] = true
	}
	if flags != MayBeMissing-1 {
		t.Errorf("the flags %b have no row", MayBeMissing-1-flags)
	}
}
