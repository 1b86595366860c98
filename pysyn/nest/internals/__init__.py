"""All that reaches into the private state of NEST. README.md lists each member, and why."""
