"""Reference solvers.

Each public function checks its input and allocates; a private compiled kernel beside it only
loops. Compiled code cannot be interrupted, so a kernel does a bounded slice of the work and
returns to Python, where the notebook's stop button takes effect.
"""
