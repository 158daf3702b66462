package order

// splitStages divides parts into stages. It marks the last part of each stage
// as unterminated, unless that part is descending.
func splitStages(parts []part) (stages [][]part) {
	start := 0
	for i := range parts {
		p := &parts[i]
		if i == len(parts)-1 || p.method == byCollation || isLastResort(parts, i+1) {
			p.unterminated = !p.Flags.Has(Reverse)
			stages = append(stages, parts[start:i+1])
			start = i + 1
		}
	}
	return stages
}

// isLastResort reports whether part i comes last, and is the whole line as text.
func isLastResort(parts []part, i int) bool {
	p := &parts[i]
	return i == len(parts)-1 && p.wholeLine && (p.method == byBytes || p.method == byCollation)
}

// stageEnd returns the index of the first part after the stage that has part i.
func (o *Order) stageEnd(i int) (end int) {
	for stage := 0; end <= i; stage++ {
		end += len(o.stages[stage])
	}
	return end
}

// Stages returns the number of stages.
func (c *Coder) Stages() int { return len(c.stages) }

// Exact reports whether lines whose keys for a stage are equal, and not
// truncated, are equal in all parts of that stage. It is false for a stage that
// ends with collated text. If the first stage is exact, only the last resort
// can follow it.
func (c *Coder) Exact(stage int) bool {
	parts := c.stages[stage]
	return parts[len(parts)-1].method != byCollation
}

// FirstLimit returns how many bytes of a stage's keys to make at first, if whole keys cost much
// more and are seldom needed. It returns 0 for other stages.
func (c *Coder) FirstLimit(stage int) int {
	if c.stages[stage][0].isTieBytes() {
		return shortTieText
	}
	return 0
}

// A KeyMethod says which is the cheapest way to get the keys of a stage. AppendKey
// always gives the same bytes.
type KeyMethod uint8

// These are the ways to get keys.
const (
	Encoded KeyMethod = iota // call AppendKey
	Batched                  // call AppendPrimaryKeys; the key is one time or one AsCell number, and is usually short
	InLine                   // call LocatePrimaryKeys
	IsLine                   // lines are their own keys
)

// KeyMethod returns the KeyMethod of a stage's keys.
func (c *Coder) KeyMethod(stage int) KeyMethod {
	p := &c.stages[stage][0]
	switch {
	case stage == 0 && (c.primaryKey.oneTime || c.primaryKey.oneCell):
		return Batched
	case len(c.stages[stage]) > 1 || !p.isSubstring() || p.Flags.Has(Reverse):
		return Encoded
	case p.wholeLine:
		return IsLine
	case stage == 0:
		return InLine
	}
	return Encoded
}
