"""Jobs on one machine: a dispatcher that gives each a process."""
