"""Sets a file's rows against what is stored, to find what is new. One module to a kind."""
