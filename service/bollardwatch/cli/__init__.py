"""The bollardwatch command."""
