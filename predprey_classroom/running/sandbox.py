"""The command that starts a student's kernel: under bubblewrap, if this machine has it."""

import os
import shutil
import site
import subprocess
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import autograder_tests
import predprey_helpers
from autograder_tests.protocol import SEED_VARIABLE, TIME_LIMIT_VARIABLE

from ..settings import Limits
from ..shipped import COURSE
from .kernel_main import BYTECODE

CACHES = ("numba", "matplotlib", BYTECODE)
"""The folders of the scratch folder that one run fills for the others."""
_PACKAGES = [
    Path(package.__file__ or "").parent for package in (predprey_helpers, autograder_tests)
]
_SYSTEM = ("/usr", "/bin", "/sbin", "/lib", "/lib32", "/lib64", "/nix/store")
_SYSTEM_SETTINGS = ("alternatives", "fonts", "ld.so.cache", "localtime")
_ISOLATION = (
    *("--unshare-all", "--die-with-parent", "--new-session", "--cap-drop", "ALL"),
    *("--proc", "/proc", "--dev", "/dev", "--unsetenv", "JPY_PARENT_PID"),
)
_INHERITED = ("PATH", "LD_LIBRARY_PATH", "SYSTEMROOT", "WINDIR", "COMSPEC", "PATHEXT")


@cache
def sandbox_problem() -> str | None:
    """Why students' code cannot be sandboxed here, or None if it can."""
    if not shutil.which("bwrap"):
        return "bubblewrap is not installed"
    probe = sandboxed_python("-c", "pass")
    result = subprocess.run(probe, capture_output=True, text=True, check=False)
    return f"bubblewrap does not run here ({result.stderr.strip()})" if result.returncode else None


def sandboxed_python(*arguments: str) -> list[str]:
    """A command for a sandbox with no scratch folder."""
    return ["bwrap", *_ISOLATION, *_mounts(()), sys.executable, *arguments]


def _mounts(private: tuple[str, ...]) -> list[str]:
    """Python and the two packages that notebooks import, read-only, and nothing else."""
    python: list[str | Path] = [
        sys.prefix,
        sys.base_prefix,
        Path(sys.executable).resolve().parents[1],
    ]
    python += [
        *site.getsitepackages(),
        *([site.getusersitepackages()] * bool(site.ENABLE_USER_SITE)),
    ]
    wanted: list[str | Path] = [
        *_SYSTEM,
        *(f"/etc/{name}" for name in _SYSTEM_SETTINGS),
        *python,
        *_PACKAGES,
    ]
    shown = {Path(path) for path in wanted if Path(path).exists() and Path(path) != Path("/")}
    classroom = Path(__file__).parents[1]
    secret = {path.resolve() for path in (*map(Path, private), Path.home(), COURSE, classroom)}
    steps = [(path, ["--ro-bind", str(path), str(path)]) for path in shown]
    for link in _links_to_python():
        if not any(map(link.is_relative_to, shown)):
            steps.append((link, ["--symlink", str(link.resolve()), str(link)]))
    for path in secret:
        for around in shown:
            if path.is_dir() and path != around.resolve() and path.is_relative_to(around.resolve()):
                inside = around / path.relative_to(around.resolve())
                steps.append((inside, ["--tmpfs", str(inside)]))
    # Outer folders first, so that each inner rule overrides the one around it.
    return [word for _, words in sorted(steps, key=lambda step: step[0].parts) for word in words]


def _links_to_python() -> Iterator[Path]:
    """An environment may reach its Python by way of other folders, such as ~/.local/bin."""
    link = Path(sys.executable)
    while link.is_symlink():
        link = Path(os.path.normpath(link.parent / link.readlink()))
        yield link


@dataclass(frozen=True)
class Sandbox:
    scratch: Path
    limits: Limits
    secret_seed: str
    private: tuple[str, ...]
    fills_caches: bool = False

    def __post_init__(self) -> None:
        for folder in ("work", *CACHES, "home", "tmp"):
            (self.scratch / folder).mkdir()
        # The sandbox hides this package, which holds the solutions, so the kernel gets a copy.
        shutil.copyfile(Path(__file__).with_name("kernel_main.py"), self.scratch / "kernel_main.py")

    @property
    def work(self) -> Path:
        return self.scratch / "work"

    def command(self, connection_file: str, sockets: Sequence[int] = ()) -> list[str]:
        limits = (self.limits.memory_mb, self.limits.output_mb, self.limits.file_mb)
        kernel = [sys.executable, str(self.scratch / "kernel_main.py"), connection_file]
        kernel += map(str, (*limits, *sockets))
        if sandbox_problem():
            return kernel
        scratch = ["--bind", str(self.scratch / "tmp"), "/tmp"]
        scratch += [*_mounts(self.private), "--bind", str(self.scratch), str(self.scratch)]
        if not self.fills_caches:  # or a student could swap the checks for code of their own
            scratch += ["--ro-bind", *[str(self.scratch / BYTECODE)] * 2]
        bwrap = shutil.which("bwrap") or "bwrap"
        return [
            bwrap,
            *_ISOLATION,
            *scratch,
            "--remount-ro",
            "/",
            "--chdir",
            str(self.work),
            *kernel,
        ]

    def environment(self) -> dict[str, str]:
        """The instructor's own variables may hold passwords, so only a few are passed on."""
        home, tmp = str(self.scratch / "home"), str(self.scratch / "tmp")
        threads = ("OMP", "OPENBLAS", "MKL", "NUMBA")
        checkout = {str(package.parent) for package in _PACKAGES} - set(site.getsitepackages())
        return {
            **{name: os.environ[name] for name in _INHERITED if name in os.environ},
            **{f"{library}_NUM_THREADS": "1" for library in threads},
            **{"HOME": home, "USERPROFILE": home, "TMPDIR": tmp, "TEMP": tmp, "TMP": tmp},
            "PYTHONPATH": os.pathsep.join(sorted(checkout)),
            "PYTHONUSERBASE": site.getuserbase(),
            "PYTHONUTF8": "1",
            "TQDM_DISABLE": "1",
            "PYDEVD_DISABLE_FILE_VALIDATION": "1",
            "NUMBA_CACHE_DIR": str(self.scratch / "numba"),
            "MPLCONFIGDIR": str(self.scratch / "matplotlib"),
            "NBGRADER_EXECUTION": "autograde",
            SEED_VARIABLE: self.secret_seed,
            TIME_LIMIT_VARIABLE: str(self.limits.check_seconds),
        }
