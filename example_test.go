package smoothsort_test

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"log"
	"os"
	"strings"
	"time"

	"github.com/smoothsort/smoothsort"
)

func ExampleSort() {
	src := strings.NewReader("pear 3\nfig 12\napple 7\n")
	options := smoothsort.Options{Keys: []smoothsort.Key{smoothsort.Field("2,2nr")}, Memory: 64 << 20}
	stats, err := smoothsort.Sort(context.Background(), os.Stdout, []io.Reader{src}, options)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(stats.Lines, "lines, by a", stats.Sort.Heap, "heap")
	// Output:
	// fig 12
	// apple 7
	// pear 3
	// 3 lines, by a smooth heap
}

func ExampleColumn() {
	src := strings.NewReader("item,price\n\"tea, green\",10.50\njam,4\n")
	options := smoothsort.Options{CSV: true, Keys: []smoothsort.Key{smoothsort.Column("price:n")}}
	if _, err := smoothsort.Sort(context.Background(), os.Stdout, []io.Reader{src}, options); err != nil {
		log.Fatal(err)
	}
	// Output:
	// item,price
	// jam,4
	// "tea, green",10.50
}

func ExampleSort_mostFrequent() {
	src := strings.NewReader("kiln v1.2.0\nold loom v1.2.0-rc.1\nforge 1.10\nmill 1.10.0\n")
	options := smoothsort.Options{Keys: []smoothsort.Key{smoothsort.Field("-1v")}, MostFrequent: true}
	if _, err := smoothsort.Sort(context.Background(), os.Stdout, []io.Reader{src}, options); err != nil {
		log.Fatal(err)
	}
	// Output:
	//       2 forge 1.10
	//       1 old loom v1.2.0-rc.1
	//       1 kiln v1.2.0
}

// This keeps the latest row of each id, except for the ids that another table has.
func ExampleSort_groups() {
	orders := strings.NewReader("id,day\n7,2024-01-02\n3,2024-01-05\n7,2024-03-01\n9,2024-02-01\n")
	options := smoothsort.Options{
		CSV:     true,
		GroupBy: []smoothsort.Key{smoothsort.Column("id:n")},
		Keys:    []smoothsort.Key{smoothsort.Column("day:tr")},
		Unique:  true,
		Except:  []io.Reader{strings.NewReader("reason,id\ncancelled,3\n")},
	}
	if _, err := smoothsort.Sort(context.Background(), os.Stdout, []io.Reader{orders}, options); err != nil {
		log.Fatal(err)
	}
	// Output:
	// id,day
	// 7,2024-03-01
	// 9,2024-02-01
}

func ExampleSort_paragraphs() {
	packages := strings.NewReader("Package: clay\nSize: 12000\n\nPackage: wheel\nSize: 75\n")
	options := smoothsort.Options{Paragraphs: true, Keys: []smoothsort.Key{smoothsort.Field(`/^Size: (\d+)/n`)}}
	if _, err := smoothsort.Sort(context.Background(), os.Stdout, []io.Reader{packages}, options); err != nil {
		log.Fatal(err)
	}
	// Output:
	// Package: wheel
	// Size: 75
	//
	// Package: clay
	// Size: 12000
}

func ExampleMerge() {
	srcs := []io.Reader{strings.NewReader("ash\noak\n"), strings.NewReader("elm\noak\n")}
	if _, err := smoothsort.Merge(context.Background(), os.Stdout, srcs, smoothsort.Options{Unique: true}); err != nil {
		log.Fatal(err)
	}
	// Output:
	// ash
	// elm
	// oak
}

func ExampleMerge_logs() {
	app := strings.NewReader("2024-05-02T10:00:01Z failed\n  at kiln\n2024-05-02T10:00:03Z retry\n")
	access := strings.NewReader("::1 - - [02/May/2024:12:00:02 +0200] GET /\n")
	if _, err := smoothsort.Merge(context.Background(), os.Stdout, []io.Reader{app, access}, smoothsort.Options{Log: true}); err != nil {
		log.Fatal(err)
	}
	// Output:
	// 2024-05-02T10:00:01Z failed
	//   at kiln
	// ::1 - - [02/May/2024:12:00:02 +0200] GET /
	// 2024-05-02T10:00:03Z retry
}

func ExampleCheck() {
	_, err := smoothsort.Check(context.Background(), strings.NewReader("v1.9\nv1.10\nv1.2\n"), smoothsort.Options{Ordering: "V"})
	fmt.Println(err)
	// Output: -:3: disorder: v1.2
}

func ExampleSorter() {
	sorter, err := smoothsort.NewSorter(context.Background(), smoothsort.SorterOptions{Memory: 64 << 20})
	if err != nil {
		log.Fatal(err)
	}
	defer sorter.Close()

	for _, entry := range [][2]string{{"pear", "green"}, {"fig", "purple"}, {"pear", "brown\nand\x00ripe"}} {
		if err := sorter.Add([]byte(entry[0]), []byte(entry[1])); err != nil {
			log.Fatal(err)
		}
	}
	for record, err := range sorter.All() {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%s %q\n", record.Key, record.Value)
	}
	fmt.Println(sorter.Stats().Lines, "records")
	// Output:
	// fig "purple"
	// pear "green"
	// pear "brown\nand\x00ripe"
	// 3 records
}

// This sorts sales by city, and those of each city from the latest to the earliest.
func ExampleTypedSorter() {
	type Sale struct {
		City   string
		Time   time.Time
		Amount float64
	}
	encoding := smoothsort.Encoding[Sale]{
		AppendKey: func(key []byte, sale Sale) []byte {
			key = smoothsort.AppendStringKey(key, sale.City, smoothsort.Ascending)
			return smoothsort.AppendTimeKey(key, sale.Time, smoothsort.Descending)
		},
		// JSON keeps this example short. A binary encoding would be several times faster.
		AppendValue: func(value []byte, sale Sale) ([]byte, error) {
			text, err := json.Marshal(sale)
			return append(value, text...), err
		},
		Decode: func(_, value []byte) (sale Sale, err error) {
			err = json.Unmarshal(value, &sale)
			return sale, err
		},
	}
	sorter, err := smoothsort.NewTypedSorter(context.Background(), encoding, smoothsort.SorterOptions{})
	if err != nil {
		log.Fatal(err)
	}
	defer sorter.Close()

	may := func(day int) time.Time { return time.Date(2024, time.May, day, 0, 0, 0, 0, time.UTC) }
	for _, sale := range []Sale{{"Oslo", may(2), 10.5}, {"Lima", may(7), 4}, {"Oslo", may(9), 7.25}} {
		if err := sorter.Add(sale); err != nil {
			log.Fatal(err)
		}
	}
	for sale, err := range sorter.All() {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(sale.City, sale.Time.Format(time.DateOnly), sale.Amount)
	}
	// Output:
	// Lima 2024-05-07 4
	// Oslo 2024-05-09 7.25
	// Oslo 2024-05-02 10.5
}
