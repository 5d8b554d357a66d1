"""A file is written whole or not at all, and stays the kind of file that it was."""

import os
import resource
import stat
import subprocess

import pytest

from tandem_cli.saving import save
from tandem_cli.stack.part import TANDEM
from tests.processes import fill


def save_at_most_100_bytes(path, content):
    """Fails half-way, as on a full disk. The limit is brief, since it would also cut .pyc files."""
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (100, limits[1]))
    try:
        save(path, content)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)


@pytest.mark.parametrize("linked", [False, True])
@pytest.mark.parametrize("command", [["example"], ["generate"], ["convert", "plant.json"]])
def test_a_failed_write_keeps_the_old_file_and_leaves_no_other(tandem, folder, monkeypatch, command, linked):
    (old := folder / "old.json").write_text("good")
    if linked:
        (folder / "twin.json").hardlink_to(old)
    before = set(folder.iterdir())
    monkeypatch.setattr("tandem_cli.outputs.save", save_at_most_100_bytes)
    run = tandem(*command, "-o", old.name)
    assert run.status == 1
    assert "Cannot write old.json: File too large. The file that was there is unchanged." in run.err
    assert (old.read_text(), set(folder.iterdir())) == ("good", before)


def test_a_full_disk_is_named_and_costs_no_file_elsewhere(tandem, folder, small_disk, kernels):
    (old := small_disk / "report.html").write_text("good")
    fill(small_disk)
    run = tandem("evaluate", "plant.json", "--design", "design.json", "-o", old, "-o", "loops.csv")
    assert run.status == 1
    assert f"Cannot write {old}: No space left on device. Make room in {small_disk}." in run.err
    assert old.read_text() == "good"
    assert (folder / "loops.csv").read_text().startswith("station,loop")


def test_a_workbook_names_a_full_temporary_folder(small_disk, tmp_path):
    fill(small_disk).write_bytes(bytes(2**27 - 8192))
    command = [*TANDEM, "generate", "--stations=60", "-o", tmp_path / "plant.xlsx"]
    run = subprocess.run(
        command, env=os.environ | {"TMPDIR": str(small_disk)}, capture_output=True, text=True
    )
    assert (
        run.stderr
        == f"Error: Cannot write {command[-1]}: No space left on device. Make room in {small_disk}.\n"
    )


def test_links_and_permissions_stay(tmp_path):
    file, link, twin = tmp_path / "file", tmp_path / "link", tmp_path / "twin"
    link.symlink_to(file.name)
    save(link, b"first")
    twin.touch()
    assert file.stat().st_mode == twin.stat().st_mode  # as the umask has it
    twin.unlink()

    file.chmod(0o640)
    owner = (12345, 12345) if os.geteuid() == 0 else (os.geteuid(), os.getegid())
    os.chown(file, *owner)
    os.utime(file, (0, 0))
    save(link, b"second")
    now = file.stat()
    assert (link.is_symlink(), file.read_bytes()) == (True, b"second")
    assert (stat.S_IMODE(now.st_mode), now.st_uid, now.st_gid, now.st_mtime > 0) == (0o640, *owner, True)

    twin.hardlink_to(file)
    for content in (b"a longer third", b"4"):
        save(file, content)
        assert twin.read_bytes() == content


def test_a_pipe_and_an_open_file_are_written_to_and_not_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with os.fdopen(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        save(pipe, b"through the pipe")
        assert reader.read() == b"through the pipe"
    with (tmp_path / "output").open("w+b") as redirected:
        (link := tmp_path / "stdout.json").symlink_to(f"/dev/fd/{redirected.fileno()}")
        save(link, b"to the open file")
        assert redirected.read() == b"to the open file"
