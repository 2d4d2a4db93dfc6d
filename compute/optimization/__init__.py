"""The best donations: exact, under constraints, or by RMSprop."""
