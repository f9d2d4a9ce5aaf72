"""A desk run as it is deployed: the commands, and web, worker and beat as processes of their own."""

import json
import os
import subprocess
import sys
from datetime import UTC, datetime
from pathlib import Path

import requests

from tests.cast import PASSWORD, START
from tests.services.servers import Process, eventually, free_port, listening

ROOT = Path(__file__).resolve().parents[2]
INHERITED = ("PATH", "HOME", "LANG", "TMPDIR")


class Site:
    def __init__(self, folder, **settings):
        self.folder, self.port, self.processes = folder, free_port(), []
        self.python, self.program, self.cwd = sys.executable, "manage.py", ROOT
        self.url, self.home = f"http://127.0.0.1:{self.port}", folder / "home"
        folder.mkdir(parents=True, exist_ok=True)
        self.env = {name: os.environ[name] for name in INHERITED if name in os.environ}
        self.env |= {"DESK_HOME": str(self.home), "DESK_URL": self.url, "DESK_BACKUPS_KEPT": "0", **settings}

    def founded(self):
        """An empty real desk, whose time the test can set."""
        self.home.mkdir()
        self.set_time(START)
        self.command("init")
        return self

    def run(self, *arguments, check=True):
        command = [self.python, *map(str, arguments)]
        done = subprocess.run(command, env=self.env, cwd=self.cwd, capture_output=True, text=True)
        assert not check or done.returncode == 0, done.stderr
        return done

    def command(self, *arguments, check=True):
        return self.run(self.program, *arguments, check=check)

    def call(self, function, *arguments):
        """Run a function of the tests, or the benchmarks, inside this desk. Arguments and result are JSON."""
        module, name = function.rsplit(".", 1)
        code = f"import json, {module} as m; print(json.dumps(m.{name}(*json.loads({json.dumps(arguments)!r}))))"
        return json.loads(self.command("shell", "--no-imports", "-c", code).stdout.splitlines()[-1])

    def start(self, *arguments):
        command = [self.python, *map(str, arguments)]
        self.processes.append(Process(command, self.folder / "desk.log", env=self.env, cwd=self.cwd))
        return self.processes[-1]

    def web(self, *options):
        process = self.start(self.program, "serve", "--port", self.port, *options)
        self.wait_for_web()
        return process

    def wait_for_web(self):
        eventually(
            lambda: listening(self.port) and requests.get(f"{self.url}/healthz", timeout=60).ok, "the web server"
        )

    def worker(self, *options, app="pricing_desk"):
        name = f"worker{len(self.processes)}"
        return self.start("-m", "celery", "-A", app, "worker", "-n", name, "--without-mingle", *options)

    def beat(self):
        return self.start(
            "-m", "celery", "-A", "pricing_desk", "beat", "-s", self.folder / f"beat{len(self.processes)}"
        )

    def set_time(self, moment):
        """Through the demo's own clock, which every process of the desk reads."""
        draft = self.home / "time"
        draft.write_text(str((moment - datetime.now(UTC)).total_seconds()))
        draft.replace(self.home / "demo_clock")

    def log(self):
        return (self.folder / "desk.log").read_text()

    def stop(self):
        for process in self.processes:
            process.kill()


class Program:
    """One person's token."""

    def __init__(self, site, token):
        self.base, self.headers = f"{site.url}/api/v1/", {"Authorization": f"Bearer {token}"}
        self.connection = requests.Session()

    def send(self, path, data=None, **options):
        return requests.post(self.base + path, json=data, headers=self.headers, timeout=120, **options)

    def post(self, path, **data):
        response = self.send(path, data)
        assert response.ok, response.text
        return response.json()

    def get(self, path, **query):
        response = self.connection.get(self.base + path, params=query, headers=self.headers, timeout=120)
        assert response.ok, response.text
        return response.json()


class Browser:
    """One person, signed in through the form, asking for pages as htmx does."""

    def __init__(self, site, username, password=PASSWORD):
        self.url, self.connection = site.url, requests.Session()
        self.get("/accounts/login/")
        self.post("/accounts/login/", login=username, password=password)

    def get(self, path):
        return self._checked(self.connection.get(self.url + path, allow_redirects=False, timeout=120))

    def post(self, path, **data):
        headers = {"X-CSRFToken": self.connection.cookies["csrftoken"], "HX-Request": "true"}
        return self._checked(self.connection.post(self.url + path, data, headers=headers, timeout=120))

    def _checked(self, response):
        assert response.status_code == 200, (response.url, response.status_code)
        return response
