"""The command line. A command's module has `configure(parser, name)` and `run(args)`."""
