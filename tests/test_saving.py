"""An output file is replaced whole or not at all."""

import errno
import os
import signal
import stat
from contextlib import contextmanager

import pytest

import slcore
from slcore.cli import main
from slcore.saving import UnwritableError, saved
from tests.panels import shifted_prices

resource = pytest.importorskip("resource")
pytestmark = pytest.mark.filterwarnings("ignore::slcore.SlcoreWarning")


@contextmanager
def files_limited_to(size):
    """Make the system itself fail a write part of the way through."""
    limits, handler = resource.getrlimit(resource.RLIMIT_FSIZE), signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        signal.signal(signal.SIGXFSZ, handler)


@pytest.fixture
def full_disk(monkeypatch):
    def fail(descriptor):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", fail)


def test_a_report_that_fails_half_way_leaves_the_old_one_and_nothing_else(tmp_path):
    result, path = slcore.analyze(shifted_prices(), count=1), tmp_path / "report.html"
    old = result.report(path).read_bytes()
    with pytest.raises(UnwritableError, match=r"File too large.*unchanged"), files_limited_to(len(old) // 2):
        result.report(path, title="New")
    assert path.read_bytes() == old
    assert list(tmp_path.glob("*.*")) == [path]


@pytest.mark.parametrize(
    "command",
    ["report out.html", "monitor out.html", "event-study out.xlsx", "event-study out.csv", "event-study out.tex"],
)
def test_each_command_names_a_full_disk_and_keeps_the_old_file(tmp_path, full_disk, capsys, command):
    name, output = command.split()
    slcore.sample_prices().loc["2019":"2020"].to_csv(tmp_path / "prices.csv")
    (tmp_path / "events.csv").write_text("ticker,date\nPFE,2020-11-09\nXOM,2020-06-08\n")
    (tmp_path / output).write_text("old")
    events = ["--events", str(tmp_path / "events.csv")] if name == "event-study" else []
    assert main([name, str(tmp_path / "prices.csv"), *events, "-o", str(tmp_path / output)]) == 1
    assert "The disk is full" in capsys.readouterr().err
    assert (tmp_path / output).read_text() == "old"


def test_a_link_stays_a_link_and_its_file_keeps_its_mode(tmp_path):
    file, link = tmp_path / "file", tmp_path / "link"
    file.write_text("old")
    file.chmod(0o660)
    link.symlink_to(file)
    saved("new φ", link)
    assert link.is_symlink()
    assert (file.read_text("utf-8"), stat.S_IMODE(file.stat().st_mode)) == ("new φ", 0o660)


def test_a_new_file_has_the_usual_mode(tmp_path):
    (tmp_path / "usual").touch()
    saved(b"new", tmp_path / "new")
    assert (tmp_path / "new").stat().st_mode == (tmp_path / "usual").stat().st_mode


def test_stdout_and_pipes_are_written_to_and_not_replaced(tmp_path, capfd):
    saved("to the terminal", "/dev/stdout")
    assert capfd.readouterr().out == "to the terminal"
    os.mkfifo(pipe := tmp_path / "pipe")
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        saved(b"through", pipe)
        assert reader.read() == b"through"
    assert pipe.is_fifo()


@pytest.mark.parametrize(("name", "remedy"), [("none/file", "a folder that exists"), (".", "That is a folder")])
def test_a_bad_path_gets_its_own_remedy(tmp_path, name, remedy):
    with pytest.raises(UnwritableError, match=remedy):
        saved("text", tmp_path / name)
