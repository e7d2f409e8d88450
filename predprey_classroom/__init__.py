"""The `predprey` command. Its public face is the command line, not these modules."""
