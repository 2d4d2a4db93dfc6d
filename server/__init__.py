"""Settings, the store, the job queue and the HTTP routes. See docs/architecture.md."""
