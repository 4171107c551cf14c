"""Starts real processes, and looks at what they have written."""

import json
import re
import subprocess
import sys
import time
from pathlib import Path
from urllib import request
from urllib.error import HTTPError

PROJECT = Path(__file__).resolve().parents[2]
SOURCE = PROJECT / "python" / "src"
EXAMPLES = PROJECT / "examples" / "python"
FIXTURES = PROJECT / "cli" / "src" / "test" / "resources" / "fixtures"
SCHEMAS = PROJECT / "schemas" / "src" / "main" / "resources" / "avro"
TIMEOUT = 240


def eventually(find, seconds=TIMEOUT):
    """Waits until a function returns something true, and returns that."""
    deadline = time.monotonic() + seconds
    while not (found := find()):
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.05)
    return found


def is_running(pid):
    """A process that has ended does not count, though nobody has waited for it."""
    found = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True)
    return found.stdout.strip()[:1] not in (b"", b"Z")


def descendants(pid):
    """Their commands, by their ids."""
    rows = _finish(["ps", "-A", "-ww", "-o", "pid=,ppid=,comm="]).splitlines()
    table = [row.split(None, 2) for row in rows]
    found, parents = {}, {pid}
    while children := {int(p): name for p, up, name in table if int(up) in parents}:
        found.update(children)
        parents = set(children)
    return found


def javas(pid):
    return {p for p, name in descendants(pid).items() if name.endswith("java")}


def dimacs_clauses(file):
    lines = (line for line in file.read_text().splitlines() if line[0] not in "cp")
    return [[int(word) for word in line.split()[:-1]] for line in lines]


def _words(parts):
    """A string is split at its spaces, and a path is not."""
    split = (part.split() if isinstance(part, str) else [str(part)] for part in parts)
    return [word for words in split for word in words]


def _finish(words, **options):
    done = subprocess.run(
        words, capture_output=True, text=True, timeout=TIMEOUT, **options
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def python(*parts, **options):
    return _finish([sys.executable, *_words(parts)], **options)


def start_python(*parts, **options):
    return subprocess.Popen([sys.executable, *_words(parts)], **options)


class Commands:
    def __init__(self, launcher):
        self._launcher = launcher

    def run(self, *parts):
        return _finish([self._launcher, *_words(parts)])

    def start(self, *parts, **options):
        return subprocess.Popen([self._launcher, *_words(parts)], **options)


class Host:
    """Has the dataset "easy", and the endless topic "live"."""

    def __init__(self, commands, folder, benchmark, profile):
        self.commands, self.benchmark, self.profile = commands, benchmark, profile
        self.home, self._log = folder / "home", folder / "host.log"
        self.properties = self.home / "cluster" / "client.properties"

    def __enter__(self):
        names = "--dataset easy --topic live --port 0"
        paths = "--home", self.home, "--benchmark", self.benchmark
        with self._log.open("w") as log:
            self._process = self.commands.start(
                "host", names, *paths, stdout=log, stderr=log
            )
        try:
            eventually(lambda: "run.evaluate" in self.output())
        except BaseException:
            self._process.kill()
            raise
        self._url = re.search(r"curves: (\S+)", self.output())[1]
        return self

    def __exit__(self, *failure):
        self._process.terminate()
        try:
            assert self._process.wait(TIMEOUT) == 0, self._log.read_text()
        finally:
            self._process.kill()

    def output(self):
        text = self._log.read_text()
        assert self._process.poll() is None, text
        return text

    def run(self, *parts):
        return self.commands.run(*parts, "--client-config", self.properties)

    def get(self, path):
        """An answer of the evaluator's API, or None for 404."""
        direct = request.build_opener(request.ProxyHandler({}))
        try:
            with direct.open(f"{self._url}api/runs/{path}", timeout=TIMEOUT) as answer:
                return json.load(answer)
        except HTTPError as refusal:
            assert refusal.code == 404
            return None

    def await_state(self, run, state):
        def in_state():
            found = self.get(run)
            return found if found and found["state"] == state else None

        return eventually(in_state)

    def points(self, run, split):
        return [p for p in self.get(f"{run}/points.json") or [] if p["split"] == split]

    def await_points(self, run, split, steps):
        """Waits until a curve has just these steps."""
        eventually(lambda: [p["step"] for p in self.points(run, split)] == steps)
        return self.points(run, split)
