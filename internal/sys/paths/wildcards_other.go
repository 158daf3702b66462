//go:build !windows

package paths

// ExpandWildcards returns names unchanged, because on these systems the shell expands wildcards.
func ExpandWildcards(names []string) ([]string, error) { return names, nil }
