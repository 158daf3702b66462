// Package logs implements --log, the format whose records are the entries of a log. An entry is a
// line with a time, together with the following lines that have none, such as a stack trace.
// Entries are ordered by their times alone, and are written unchanged.
//
// The user need not say where the time is or how it is written, and each input may differ from the
// others. An input therefore goes through three steps, of which the first two only look ahead:
//
//	detect    first lines ─► matcher ─► time matches ─► sample ─► layout
//	                                                               │
//	                              ┌────────────────────────────────┤
//	                              ▼                                │
//	prescan   all lines ───► timeTracker ─► date order, first year │
//	                                               │               │
//	                              ┌────────────────┴───────────────┘
//	                              ▼
//	read      all lines ───► timeTracker ─► reader ─► keyed lines for the engine
//
// # Detecting the layout
//
// A matcher finds everything in a line that can be parsed as a time. Many of these matches are only
// dates in messages. This line has two matches:
//
//	web-1 | 2024-05-02 10:00:01 certificate expires on 2031-01-01 00:00:00
//
// Each match has these properties:
//
//   - Its place is where it is in the line, such as "after the first |". A place is relative to an
//     anchor, such as the start of the line, a punctuation mark or a name like time=.
//   - Its notation is the way it is written, such as 2024-05-02 10:00:01 or May 2 10:00:01.
//   - Its kind says how complete it is: dated, yearless, a time of day or an uptime.
//   - It is weak if it could just as well be part of a message, as a date without a clock or a bare
//     number in mid-line could. Otherwise it is strong.
//
// A sample of the input's first lines collects matches of the same place and notation into
// candidates, and scores them by how often they occur and how much they look like the time of an
// entry. A candidate keeps each of its occurrences as a pattern, which is a match together with facts about
// its line. A typical one of the best candidate becomes the input's main pattern, the example that
// the times of its entries must resemble. If two programs write to one file in different formats,
// there is a pattern for each, provided that their times are in order together.
//
// Two further steps examine the entries that the main pattern gives. One looks for parts of the time in
// other fields of the line, such as tz="-0400" (parts.go). The other looks for a shape that the entries
// repeat, with lines above their time or with a second time (shape.go). The patterns, the parts and the
// shape make up the input's timeLayout, or layout for short, which does not change afterwards.
//
// Wherever an input can be read in several ways, the evidence is the same: a real log is nearly in order,
// forwards or backwards (direction.go). If that does not settle it, the user is warned.
//
// # Prescanning
//
// Some times do not say all that is needed to order them. "01/02/2024" may have the day or the
// month first, and "May  2 10:00:01" has no year. For an input with such times, a prescan reads
// ahead until a date shows the order, or to the end to count the New Years. The years are then
// counted back from the file's modification time. Other inputs need no prescan, except for a few whose
// shape shows only at their end (findshape.go).
//
// # Reading
//
// A timeTracker decides for each line whether it starts an entry, and at what time. It takes the
// lines in order, because a time's year depends on the entries above it, and because a time that
// does not quite fit a pattern is accepted only if it is near the previous one. The reader turns
// each entry into one keyed line (see entry.go), and warns of lines that contradict the layout. It drops
// the entries that --since and --until exclude (see timewindow.go).
//
// If an option such as --record-start says where entries start, these steps work on whole records instead
// of lines (see records.go).
//
// Few times are parsed in full. Most differ from an earlier one only in their minutes and seconds,
// and are read from a timeCache, a batch of lines at a time where possible (see fastpath.go). In a sort,
// workers do that for chunks of a large log (see parallel.go).
package logs
