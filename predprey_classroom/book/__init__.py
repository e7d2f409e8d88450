"""`predprey book`: the lessons as a static site."""
