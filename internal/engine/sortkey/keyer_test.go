package sortkey

import (
	"fmt"
	"strings"
	"testing"

	"github.com/smoothsort/smoothsort/internal/dev/ordertest"
	"github.com/smoothsort/smoothsort/internal/engine/arena"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// keyerOf returns a Keyer for the first stage of an order with one -k key.
func keyerOf(t *testing.T, key string) *Keyer {
	t.Helper()
	stages := NewStages(order.NewCoder(ordertest.Compile(t, order.Spec{}, key)))
	return stages.For(0)
}

func TestKeyDoesNotCopyItsLine(t *testing.T) {
	line := "42 key " + strings.Repeat("x", 500)
	l := &arena.Lines{Text: append([]byte(line+"\n"), make([]byte, mem.Slack)...), Delimiter: '\n'}
	for key, maxSize := range map[string]int{"2,2": 0, "2": 0, "1,1n": 32, "2,2r": 32} {
		k := keyerOf(t, key)
		k.Keys(make([]arena.Ref, 1), []arena.Ref{arena.NewRef(0, len(line))}, l, order.MaxKey)
		if len(k.keyText) > maxSize {
			t.Errorf("-k%s made %q", key, k.keyText)
		}
	}
}

func TestKeysAreFoundInLinesThatLieFarApart(t *testing.T) {
	text, err := mem.MapSparse(9 << 30)
	if err != nil {
		t.Skip(err)
	}
	defer mem.Unmap(text)
	var refs []arena.Ref
	for i, at := range []int{8 << 30, 0, 100, 1 << 30, 2<<30 + 100, 5 << 30, 4<<30 - 3, 200} {
		refs = append(refs, arena.NewRef(at, copy(text[at:], fmt.Sprintf("a %d z\n", i))-1))
	}
	k := keyerOf(t, "2,2")
	keys, in := k.Keys(make([]arena.Ref, len(refs)), refs, &arena.Lines{Text: text, Delimiter: '\n'}, order.MaxKey)
	for i, key := range keys {
		if got := string(key.Bytes(in)); got != fmt.Sprint(" ", i) {
			t.Errorf("line %d has the key %q", i, got)
		}
	}
}
