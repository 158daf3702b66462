// Package order turns GNU sort's ordering options into byte strings.
//
// # Keys
//
// An order is a list of parts: the keys given with -k, then the whole line as
// the last resort. A line's key is its parts' encodings, end to end, chosen so
// that comparing keys as bytes compares the lines:
//
//	-t, -k2,2 -k3,3nr      "7,oslo,300"
//
//	o s l o 00 | 7C FE D3 FF
//	text, ended  number, inverted
//
// No part's encoding is a prefix of another's, so the first difference between
// two keys lies within the first part in which the lines differ, and inverting a
// part's bytes reverses it. Only the very last part needs no terminator. Where
// that is the only part, the key is a substring of the line and nothing is encoded.
//
// # Ties
//
// Keys that differ always give the right order. Equal keys leave three questions
// open, and [Coder.Compare] answers all from the lines themselves:
//
//   - The last resort would make every key as long as its line, and few lines need
//     it. It forms a further stage, with keys of its own for the lines that tie.
//   - Text in a locale is encoded by its primary weights alone, so "rose" and
//     "Rosé" tie. No later part may count until that tie is settled, so a
//     collated part too ends a stage.
//   - Callers limit a key's length, so that memory stays bounded whatever the
//     lines and options. A key that reached its limit may have been truncated.
//
// # Records
//
// Formats such as CSV find and check each record's keys themselves. They have a [KeyWriter]
// encode them once, and hand the engine the finished key in front of the record. record.go
// describes that.
//
// # Primary keys
//
// A merge or a check makes keys for the first stage alone. These are called primary
// keys, and primarykey.go describes them.
package order
