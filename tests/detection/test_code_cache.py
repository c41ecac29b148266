"""Each run is a new process on a small package, as after an upgrade."""

import ast
import os
import subprocess
import sys

import numpy as np
import pytest

from slcore.detection.compiled import KERNEL_FOLDERS, kernel

HEAD = "from slcore.detection.compiled import kernel\n"
FULL_DISK = "import os, unittest.mock as m; os.replace = m.Mock(side_effect=OSError(28, 'No space left')); "


def test_a_kernel_follows_the_files_it_imports_and_survives_a_damaged_cache(tmp_path):
    package = tmp_path / "toy"
    package.mkdir()
    (package / "__init__.py").touch()
    (package / "numbers.py").write_text("STEP = 1\n")
    (package / "inner.py").write_text(f"{HEAD}from toy import numbers\n@kernel()\ndef f(x): return x + numbers.STEP\n")
    (package / "outer.py").write_text(f"{HEAD}from toy.inner import f\n@kernel()\ndef g(x): return 10 * f(x)\n")

    def run(first=""):
        """The kernel's result, and whether it came from the cache."""
        code = f"{first}import sys; sys.path.append({str(tmp_path)!r}); from toy.outer import g; "
        command = [sys.executable, "-B", "-c", code + "print(g(1), len(g.dispatcher.stats.cache_hits))"]
        env = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        return subprocess.run(command, env=env, capture_output=True, text=True, check=True).stdout.split()

    assert run() == ["20", "0"]
    (package / "numbers.py").write_text("STEP = 2\n")
    assert run() == ["30", "0"]
    (package / "inner.py").write_text((package / "inner.py").read_text().replace("+", "-"))
    assert run(FULL_DISK) == ["-10", "0"]
    for pattern, kept in (("*.nbi", 0), ("*.nbc", 50)):
        assert run() == ["-10", "0"]
        (path,) = (tmp_path / "cache").rglob(pattern)  # those of the earlier source are gone
        path.write_bytes(path.read_bytes()[:kept])
        assert run() == ["-10", "0"]
    assert [run(), run()] == [["-10", "0"], ["-10", "1"]]


def test_kernels_use_no_code_or_constant_that_the_digest_misses():
    package = KERNEL_FOLDERS[0].parent
    watched = tuple(".".join(folder.relative_to(package.parent).parts) for folder in KERNEL_FOLDERS)
    for file in package.rglob("*.py"):
        if "@kernel(" not in (source := file.read_text(encoding="utf-8")):
            continue
        assert any(file.is_relative_to(folder) for folder in KERNEL_FOLDERS)
        nodes = list(ast.walk(ast.parse(source)))
        imports = [node for node in nodes if isinstance(node, ast.ImportFrom) and node.module.startswith("slcore")]
        unwatched = {alias.name for node in imports if not node.module.startswith(watched) for alias in node.names}
        functions = [node for node in nodes if isinstance(node, ast.FunctionDef)]
        kernels = [each for each in functions if "kernel(" in "".join(map(ast.unparse, each.decorator_list))]
        body = [node for each in kernels for statement in each.body for node in ast.walk(statement)]
        assert unwatched.isdisjoint(node.id for node in body if isinstance(node, ast.Name)), file


def _count_and_fail(calls):
    calls[0] += 1
    raise MemoryError


def test_a_kernel_that_fails_is_not_run_twice():
    calls = np.zeros(1)
    with pytest.raises(MemoryError):
        kernel()(_count_and_fail)(calls)
    assert calls[0] == 1
