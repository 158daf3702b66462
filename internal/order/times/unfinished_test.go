package times

import "testing"

func TestUnfinishedTimes(t *testing.T) {
	for _, c := range []struct {
		layout, text string
		unfinished   bool
	}{
		{"", "2024-05-02 14h05 up", true},
		{"", "2.5.2024 klo 14.05", true},
		{"", "2024-05-02 / 14:05", true},
		{"", "2024-05-02 14.05 up", true},
		{"", "2024-05-02+02:00", true},
		{"", "20240502 140507 up", true},
		{"", "[2024-05-02 14:05:07] [+0200]", true},
		{"", "2024-05-02 14:05:07 (CET) up", true},
		{"", "2024-05-02 14:05:07 Europe/Berlin", true},
		{"", "2024-05-02 14:05:07 US/Eastern", true},
		{"", "2024-05-02 14:05:07 utc up", true},
		{"", "2024-05-02 14:05:07 SGT", true},
		{"", "2024-05-02 04:05:07 PM-up", true},
		{"", "[May 2 14:05:07] 2024", true},
		{"", "2024-05-02 0905 up", true},
		{"", "2024年5月2日", true},
		{"", "2024-Q1", true},
		{"", "2024 05 02", true},
		{"", "2024 mai 2", true},
		{"", "10:00 Uhr 2. Mai 2024", true},
		{"%F", "2024-05-02 14:05", true},
		{"%F %R", "2024-05-02 14:05:07", true},
		{"%F %T", "2024-05-02 14:05:07 +0200", true},
		{"%F %T", "2024-05-02 04:05:07 PM", true},
		{"%T", "14:05:07 2024-05-02", true},
		{"%Y%m%d", "202405021405", true},

		{"", "2024: annual report 7", false},
		{"", "2024 1500 t", false},
		{"", "2024-05-02 12 apples", false},
		{"", "2024-05-02 99.50 paid", false},
		{"", "2024-05-02 meeting 14:05", false},
		{"", "2024-05-02 14:05:07 GET /", false},
		{"", "2024-05-02 14:05:07 [4711] up", false},
		{"", "2024-05-02 14:05:07 -5 degrees", false},
		{"", "2024-05-02 14:05:07 pm-db1 up", false},
		{"", "2024-05-02T14:05:07Z 14:05 CET", false},
		{"", "May  2 14:05:07 10.0.0.1 sshd", false},
		{"", "14:05:07 12 apples", false},
		{"%F", "2024-05-02,5", false},
	} {
		v, ok := newTestParser(t, "", c.layout).Parse([]byte(c.text))
		if !ok || (v.Properties&Unfinished != 0) != c.unfinished {
			t.Errorf("%q by %q: %+v, %v", c.text, c.layout, v, ok)
		}
	}
}

func TestUnfinishedTimesAtTheEndOfAKey(t *testing.T) {
	for text, want := range map[string]bool{
		"2024-05-02 10:00:01 123":        true,
		"2024-05-02 10:00:01 下午":         true,
		"2024-05-02 Donnerstag 10:00":    true,
		"2024-05-02 10:00:01 INFO":       false,
		"2024-05-02 10:00:01 disk 2 low": false,
		"2024-05-02T10:00:01Z web1":      false,
	} {
		if v, ok := newTestParser(t, "", "").ParseBounded([]byte(text), true); !ok || (v.Properties&Unfinished != 0) != want {
			t.Errorf("%q: %+v, %v", text, v, ok)
		}
	}
}
