"""A PostgreSQL and a Redis of the test's own, on loopback, that it may stop and kill."""

import os
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from contextlib import suppress
from pathlib import Path

from tests.needs import program


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def eventually(holds, what, seconds=90):
    deadline = time.monotonic() + seconds
    while not (result := holds()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.1)
    return result


def listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


class Process:
    """With its children, so that a kill leaves none behind."""

    def __init__(self, command, log, **options):
        self.command, self.log, self.options = command, log, options
        self.start()

    def start(self):
        with open(self.log, "ab") as log:
            self.running = subprocess.Popen(
                self.command, stdout=log, stderr=log, start_new_session=True, **self.options
            )

    def kill(self):
        with suppress(ProcessLookupError):
            os.killpg(self.running.pid, signal.SIGKILL)
        self.running.wait()


class Postgres:
    def __init__(self, durable=False):
        installed = sorted(map(str, Path("/usr/lib/postgresql").glob("*/bin/pg_ctl")), reverse=True)
        self.pg_ctl, self.port = program("pg_ctl", *installed), free_port()
        self.folder = Path(tempfile.mkdtemp(prefix="pricing-desk-postgres-"))
        # It refuses to run as root.
        self.user = "postgres" if os.geteuid() == 0 else None
        if self.user:
            shutil.chown(self.folder, self.user)
        self.options = f"-p {self.port} -h 127.0.0.1 -k {self.folder} -B 512MB" + ("" if durable else " -F")
        self._control("initdb", "-o", "-U desk -A trust -E UTF8 --no-locale --no-sync")
        self.start()

    def _control(self, *arguments):
        command = [self.pg_ctl, "-D", self.folder / "data", *arguments]
        subprocess.run(command, user=self.user, cwd=self.folder, check=True, stdout=subprocess.DEVNULL)

    def start(self):
        self._control("start", "-l", self.folder / "log", "-o", self.options)

    def crash(self):
        self._control("stop", "-m", "immediate")

    def url(self, database):
        return f"postgres://desk@127.0.0.1:{self.port}/{database}"

    def connect(self, database="postgres"):
        import psycopg

        return psycopg.connect(self.url(database), autocommit=True)

    def create(self, database, template="template1"):
        with self.connect() as connection:
            connection.execute(f"CREATE DATABASE {database} TEMPLATE {template}")
        return self.url(database)

    def remove(self):
        self.crash()
        shutil.rmtree(self.folder)


class Redis(Process):
    """It keeps nothing on disk, so a restart is also a flush."""

    def __init__(self, folder):
        self.port = free_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"
        command = [program("redis-server"), "--bind", "127.0.0.1", "--port", str(self.port), "--save", ""]
        super().__init__(command, folder / "redis.log", cwd=folder)

    def start(self):
        super().start()
        eventually(lambda: listening(self.port), "Redis")
