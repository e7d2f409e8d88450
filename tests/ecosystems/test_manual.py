"""The examples of the manual's page run, and print what their comments say."""

import re

import pytest

from predprey_classroom.shipped import ROOT


@pytest.mark.slow
@pytest.mark.filterwarnings("error", "ignore::ResourceWarning")
def test_examples_print_the_last_number_of_their_comments(capsys):
    page = (ROOT / "docs" / "ecosystems.md").read_text("utf-8")
    code = "\n".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL))
    exec(code, {})
    comments = re.findall(r"^print.*# (.*)", code, re.MULTILINE)
    claimed = [float(re.findall(r"\d+(?:\.\d+)?", comment)[-1]) for comment in comments]
    printed = list(map(float, capsys.readouterr().out.split()))
    assert len(claimed) > 5 and printed == pytest.approx(claimed, rel=0.02)
