"""A storm mooring whose lines are tied to registered bollards."""
