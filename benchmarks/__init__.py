"""Measurements and slow checks. Each file here is a command: `python -m benchmarks.NAME`."""
