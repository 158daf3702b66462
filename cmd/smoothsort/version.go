package main

import "runtime/debug"

// version is set by the release build's linker flags.
var version string

// currentVersion falls back on what the go command recorded: a module version, or
// for a checkout its tag or commit.
func currentVersion() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
