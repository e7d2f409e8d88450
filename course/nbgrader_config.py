"""nbgrader's settings for this course. Run `nbgrader` from this folder, so that it finds them."""

import os
from importlib.util import find_spec
from pathlib import Path

c = get_config()  # noqa: F821
root = Path(__file__).resolve().parent

c.CourseDirectory.root = str(root)
c.CourseDirectory.course_id = "predprey"

# Enough to try release, fetch, submit and collect alone. On JupyterHub, use a shared folder.
c.Exchange.root = str(root / "exchange")

# Feedback pages are written again from the gradebook whenever they are released.
if find_spec("predprey_classroom"):
    c.ExchangeFactory.release_feedback = "predprey_classroom.exchange.ReleaseFeedback"

# These stay with you when Formgrader generates a unit, as they do in `predprey handout`.
c.CourseDirectory.ignore = [".ipynb_checkpoints", "*.pyc", "__pycache__", "feedback", "private"]

# Predictions and quizzes are sealed when Formgrader generates a unit, as in `predprey handout`.
c.GenerateAssignment.preprocessors.prepend(["predprey_classroom.releasing.formgrader.Seal"])

# Plain Python takes minutes over the extinction sweep, and that is no mistake.
c.Execute.timeout = 300

# The hidden tests draw their cases from this. Without it, they draw new ones at every run.
if (root / "secret_seed.txt").is_file():
    secret = (root / "secret_seed.txt").read_text(encoding="utf-8-sig").strip()
    os.environ["PREDPREY_SECRET_SEED"] = secret
