"""The direction of imports between the three packages, and within two of them."""

import ast
import graphlib
from importlib.util import resolve_name

import pytest

from predprey_classroom.shipped import ROOT

PACKAGES = ["predprey_classroom", "autograder_tests", "predprey_helpers"]


def imports(package):
    """For each module, the full names that it imports."""
    for path in (ROOT / package).rglob("*.py"):
        parts, names = path.relative_to(ROOT).with_suffix("").parts, set()
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                names |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                home = resolve_name("." * node.level + (node.module or ""), ".".join(parts[:-1]))
                names |= {home, *(f"{home}.{alias.name}" for alias in node.names)}
        yield ".".join(parts).removesuffix(".__init__"), names


@pytest.mark.parametrize("package", PACKAGES[1:])
def test_imports_run_one_way(package):
    above = tuple(PACKAGES[: PACKAGES.index(package)])
    assert not [name for _, names in imports(package) for name in names if name.startswith(above)]


def test_classroom_uses_no_private_module_of_the_other_two():
    used = {name for _, names in imports(PACKAGES[0]) for name in names}
    theirs = [name for name in used if name.startswith(tuple(PACKAGES[1:]))]
    assert theirs
    assert not [name for name in theirs if "._" in name or ".core" in name or ".unit" in name]


def test_classroom_has_no_circle():
    graph = dict(imports(PACKAGES[0]))
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) > len(graph) > 50


def test_helpers_have_no_circle():
    """Late imports count, and so does the `__init__` that runs when a package is entered."""
    found = dict(imports(PACKAGES[2]))
    graph = {}
    for module, names in found.items():
        entered = {name.rsplit(".", n)[0] for name in names for n in range(name.count("."))}
        graph[module] = {name for name in entered if not f"{module}.".startswith(f"{name}.")}
    assert "predprey_helpers.plots" in graph["predprey_helpers.ecosystems.ecosystem"]
    assert found.keys() <= set(graphlib.TopologicalSorter(graph).static_order())
