package cmdline

import (
	"fmt"
	"slices"
	"strings"
)

func listedOptions() []*option {
	return slices.DeleteFunc(allOptions(), func(o *option) bool { return o.help == "" })
}

// BashCompletion returns the completion script for bash.
func BashCompletion() string {
	var names, cases strings.Builder
	for _, o := range listedOptions() {
		if o.long == "" {
			continue
		}
		names.WriteString(" --" + o.long)
		pattern := "--" + o.long + "="
		if o.value != "" && o.implied == "" {
			names.WriteString("=")
			pattern += "|--" + o.long
			if o.short != 0 {
				pattern += "|-" + string(o.short)
			}
		}
		action := map[string]string{fileValue: "-f", directoryValue: "-d", programValue: "-c"}[o.value]
		if action == "" {
			action = "-W '" + strings.Join(o.choices, " ") + "'"
		}
		if o.value != "" {
			fmt.Fprintf(&cases, "\t%s) action=(%s) ;;\n", pattern, action)
		}
	}
	return `_smoothsort() {
	local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD-1]} action=(-f)
	# Bash makes three words of --name=value.
	if [[ $word == = ]]; then
		before+== word=
	elif [[ $before == = ]]; then
		before=${COMP_WORDS[COMP_CWORD-2]}=
	fi
	case $before in
` + cases.String() + `	*) [[ $word == -* ]] && action=(-W '` + strings.TrimSpace(names.String()) + `') ;;
	esac
	# Bash 3.2, which macOS has, lacks mapfile.
	local match
	COMPREPLY=()
	while IFS= read -r match; do COMPREPLY+=("$match"); done < <(compgen "${action[@]}" -- "$word")
	[[ ${COMPREPLY[0]-} == --*= ]] && compopt -o nospace 2>/dev/null
	return 0
}
complete -o filenames -F _smoothsort smoothsort
`
}

// ZshCompletion returns the completion function for zsh.
func ZshCompletion() string {
	escape := strings.NewReplacer(`\`, `\\`, "[", `\[`, "]", `\]`, ":", `\:`, "'", `'\''`).Replace
	var b strings.Builder
	b.WriteString("#compdef smoothsort\n\n_arguments -s -S \\\n")
	for _, o := range listedOptions() {
		action := map[string]string{fileValue: "_files", directoryValue: "_files -/", programValue: "_command_names -e"}[o.value]
		if o.choices != nil {
			action = "(" + strings.Join(o.choices, " ") + ")"
		}
		help := "[" + escape(o.help) + "]"
		value := ":" + escape(o.value) + ":" + action
		short, long := help, help
		if o.implied != "" {
			long = "=-" + help + ":" + value
		} else if o.value != "" {
			short, long = "+"+help+value, "="+help+value
		}
		if o.short != 0 {
			fmt.Fprintf(&b, "\t'*-%c%s' \\\n", o.short, short)
		}
		if o.long != "" {
			fmt.Fprintf(&b, "\t'*--%s%s' \\\n", o.long, long)
		}
	}
	b.WriteString("\t'*:file:_files'\n")
	return b.String()
}

// FishCompletion returns the completions for fish.
func FishCompletion() string {
	escape := strings.NewReplacer(`\`, `\\`, "'", `\'`).Replace
	var b strings.Builder
	for _, o := range listedOptions() {
		b.WriteString("complete -c smoothsort")
		if o.short != 0 {
			fmt.Fprintf(&b, " -s %c", o.short)
		}
		if o.long != "" {
			b.WriteString(" -l " + o.long)
		}
		if o.value != "" && o.implied == "" {
			b.WriteString(" -r")
		}
		values := map[string]string{directoryValue: "(__fish_complete_directories)", programValue: "(__fish_complete_command)"}[o.value]
		if o.value != "" && o.value != fileValue {
			fmt.Fprintf(&b, " -f -a '%s'", values+strings.Join(o.choices, " "))
		}
		fmt.Fprintf(&b, " -d '%s'\n", escape(o.help))
	}
	return b.String()
}
