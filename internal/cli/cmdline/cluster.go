package cmdline

import (
	"errors"
	"fmt"

	"github.com/smoothsort/smoothsort/internal/cluster"
	"github.com/smoothsort/smoothsort/internal/order"
)

// Cluster holds the options that spread a job over many machines.
type Cluster struct {
	Engine   string // empty to sort on this machine alone
	WorkDir  string
	PartsDir string
	Tasks    int
	Args     []string
}

func (c *Command) setTasks(value string) error {
	n, err := parseCount("--tasks", value)
	if err == nil && (n < 1 || n > cluster.MaxTasks) {
		return fmt.Errorf("--tasks must be from 1 to %d", cluster.MaxTasks)
	}
	c.Cluster.Tasks = int(n)
	return err
}

func (c *Command) addClusterArg(arg string) error {
	c.Cluster.Args = append(c.Cluster.Args, arg)
	return nil
}

// groupOption is job.Options.GroupOption, which cannot yet know of the files that have not been opened.
func (c *Command) groupOption() string {
	switch {
	case c.Except != nil:
		return "--except"
	case c.Intersect != nil:
		return "--intersect"
	}
	return c.Options.GroupOption()
}

func (c *Command) checkCluster() error {
	k := &c.Cluster
	switch {
	case k.Engine == "" && (k.WorkDir != "" || k.PartsDir != "" || k.Tasks != 0 || k.Args != nil):
		return errors.New("options '--work-dir', '--tasks', '--cluster-arg' and '--output-parts' need '--cluster'")
	case k.Engine == "":
		return nil
	case c.Check != 0:
		return order.Incompatible(string(c.Check) + " --cluster")
	case c.Merge:
		return order.Incompatible("m --cluster")
	case c.groupOption() != "":
		return errors.New("options '" + c.groupOption() + " --cluster' are incompatible: the option works only on one machine")
	case c.Output != nil && k.PartsDir != "":
		return order.Incompatible("o --output-parts")
	case k.WorkDir == "":
		return errors.New("option '--cluster' needs '--work-dir', a directory that all nodes share")
	}
	return nil
}
