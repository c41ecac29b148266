"""Each run is a new process on a small package, as after an upgrade."""

import os
import subprocess
import sys

HEAD = "from slcore.detection.compiled import kernel\n"


def test_a_kernel_follows_the_files_it_imports_and_survives_a_damaged_cache(tmp_path):
    package = tmp_path / "toy"
    package.mkdir()
    (package / "__init__.py").touch()
    (package / "numbers.py").write_text("STEP = 1\n")
    (package / "inner.py").write_text(f"{HEAD}from toy import numbers\n@kernel()\ndef f(x): return x + numbers.STEP\n")
    (package / "outer.py").write_text(f"{HEAD}from toy.inner import f\n@kernel()\ndef g(x): return 10 * f(x)\n")

    def run():
        """The kernel's result, and whether it came from the cache."""
        code = f"import sys; sys.path.append({str(tmp_path)!r}); from toy.outer import g; "
        command = [sys.executable, "-B", "-c", code + "print(g(1), len(g.stats.cache_hits))"]
        env = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        return subprocess.run(command, env=env, capture_output=True, text=True, check=True).stdout.split()

    assert run() == ["20", "0"]
    (package / "numbers.py").write_text("STEP = 2\n")
    assert run() == ["30", "0"]
    for pattern, kept in (("outer*.nbi", 0), ("inner*.nbc", 50)):
        (path,) = (tmp_path / "cache").rglob(pattern)
        path.write_bytes(path.read_bytes()[:kept])
    assert run() == ["30", "0"]
    assert run() == ["30", "1"]
