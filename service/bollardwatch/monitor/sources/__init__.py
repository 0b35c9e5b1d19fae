"""Files that arrive by themselves: drop folders and polled addresses."""
