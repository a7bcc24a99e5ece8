"""The file of corrections loses nothing: with several writers, a kill, a full disk or damage."""

import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from smtflow.base.errors import StorageError
from smtflow.files.memory.store import Pair, Store, Tokens

WRITER = """
import resource, signal, sys
from pathlib import Path
from smtflow.files.memory.store import Pair, Store, Tokens

path, name, count, limit = sys.argv[1:]
signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
resource.setrlimit(resource.RLIMIT_FSIZE, (int(limit), int(limit)))
store = Store(Path(path))
for number in range(int(count)):
    store.add([(Pair(f"{name}{number}", "b" * 500), Tokens("", "", "", b""))], ("es", "nl"))
    print(f"{name}{number}", flush=True)
"""


def writer(path, name, count, limit=1 << 40):
    command = [sys.executable, "-c", WRITER, *map(str, (path, name, count, limit))]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


def sources(path):
    return {each.pair.source for each in Store(path).entries()}


def add(store, source):
    store.add([(Pair(source, "b"), Tokens("", "", "", b""))], ("es", "nl"))


def test_threads_and_processes_share_a_new_file(tmp_path):
    writers, store = [writer(tmp_path / "m", name, 30) for name in "ab"], Store(tmp_path / "m")
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(add, [store] * 30, (f"c{number}" for number in range(30))))
    assert [each.communicate()[1] for each in writers] == ["", ""]
    assert sources(tmp_path / "m") == {f"{name}{number}" for name in "abc" for number in range(30)}


def test_what_was_acknowledged_survives_a_kill(tmp_path):
    told = set()
    for name in "abcde":
        process = writer(tmp_path / "m", name, 10**6)
        told |= {process.stdout.readline().strip() for _ in range(10)}
        process.kill()
        told |= set(process.communicate()[0].split("\n")[:-1])
    assert told <= sources(tmp_path / "m")


def test_a_disk_without_room_is_an_error_that_loses_nothing(tmp_path):
    told, error = writer(tmp_path / "m", "a", 10**4, 60_000).communicate()
    assert "StorageError" in error and "space" in error
    assert set(told.split()) == sources(tmp_path / "m") != set()


@pytest.mark.parametrize("damage", ["cut", "zeros", "text", "foreign", "newer"])
def test_a_file_that_cannot_be_used_is_left_as_it_is(tmp_path, damage):
    writer(path := tmp_path / "m", "a", 40 * (damage != "foreign")).communicate()
    data = path.read_bytes()
    changed = {"cut": data[:-5000], "zeros": data[:-8192] + bytes(8192), "text": b"a\tb\n" * 99}
    path.write_bytes(changed.get(damage, data))
    if damage not in changed:
        name = "application_id" if damage == "foreign" else "user_version"
        sqlite3.connect(path).execute(f"PRAGMA {name} = 7").connection.close()
    before = path.read_bytes()
    with pytest.raises(StorageError, match="Upgrade" if damage == "newer" else "is damaged"):
        add(Store(path), "new")
    assert path.read_bytes() == before


def test_the_stored_sample_of_version_1_opens():
    """Never replace the sample."""
    sample = Path(__file__).parents[1] / "compatibility" / "memory-1.sqlite"
    assert [each.pair for each in Store(sample, "ro").entries()] == [
        Pair("El zorro gris.", "De grijze vos.", "animal", "a.po")
    ]
