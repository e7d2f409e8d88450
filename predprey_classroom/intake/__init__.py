"""Takes in what students handed in, and files it under nbgrader's submitted/."""
