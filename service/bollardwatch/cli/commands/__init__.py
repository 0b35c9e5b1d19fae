"""One module to a command, each with a register(app) function."""
