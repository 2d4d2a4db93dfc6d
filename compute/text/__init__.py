"""Results in words, shared by the dashboard, the command and the library."""
