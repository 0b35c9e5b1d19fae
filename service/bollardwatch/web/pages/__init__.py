"""The pages. Each module has a `router` with full paths."""
