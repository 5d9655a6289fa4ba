"""What the command line and the server both do, from loaded files to a result."""
