"""What every check shares. Nothing here knows about a particular exercise."""
