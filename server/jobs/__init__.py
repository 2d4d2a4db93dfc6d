"""Getting runs done: admission, scheduling and execution."""
