"""The HTTP API. Each module has a `router` with full paths."""
