package main

import "runtime/debug"

// version is set by the release build's linker flags.
var version string

// currentVersion returns the version of a release build. For any other build it returns what the go command
// recorded: the module's version, or the tag or commit of the checkout.
func currentVersion() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
