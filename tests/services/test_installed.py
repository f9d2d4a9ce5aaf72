"""The product as it is installed, away from the checkout."""

import json
import subprocess
import sys
import sysconfig
from datetime import datetime
from pathlib import Path

import pytest

from tests.needs import lacking, program
from tests.services.servers import eventually
from tests.services.site import ROOT, Browser, Site

pytestmark = [pytest.mark.services, pytest.mark.slow]
PASSWORD = "synthetic-demo"


def pip(python, *arguments):
    done = subprocess.run([python, "-m", "pip", *map(str, arguments)], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


class Installed(Site):
    """An environment of its own, which borrows only the dependencies."""

    def __init__(self, folder, source):
        super().__init__(folder)
        subprocess.run([sys.executable, "-m", "venv", folder / "venv"], check=True)
        python, self.cwd = folder / "venv/bin/python", folder
        (next(folder.glob("venv/lib/*/site-packages")) / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
        pip(python, "install", "--no-deps", source)
        self.python, self.program = python, folder / "venv/bin/pricing-desk"


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    pip(sys.executable, "wheel", "--no-deps", "--wheel-dir", folder, ROOT)
    return next(folder.glob("*.whl"))


def test_the_demo_from_a_wheel_takes_a_price_to_publication_and_into_a_pack(wheel, tmp_path):
    site = Installed(tmp_path / "desk", wheel)
    assert json.loads(site.command("demo", "--no-serve", "--json").stdout)["password"] == PASSWORD
    site.start(site.program, "demo", "--port", site.port)
    try:
        site.wait_for_web()
        people = {name: Browser(site, name, PASSWORD) for name in ("reporter", "reviewer", "editor", "subscriber")}

        def api(path):
            return people["editor"].get(f"/api/v1/{path}").json()

        board = people["reporter"].get("/board/").text
        stages = ("Collecting", "With reporter", "In peer review", "Awaiting sign-off", "Signed off")
        assert all(words in board for words in (*stages, "data is synthetic"))
        assert people["reporter"].get("/static/desk/desk.css").text
        methods = {row["method"] for row in api("instruments/")["results"]}
        assert len(methods) == 10 and len(api("prices/?code=MB-STE-0144")["results"]) > 40

        (session,) = api("sessions/?code=MB-STE-0144&stage=with_reporter")["results"]
        path = f"sessions/{session['id']}/"
        for point in api(path)["calculation"]["points"]:
            if point["fate"] == "outlier":
                people["reporter"].post(f"/{path}decide/investigation/{point['id']}/", rationale="A one-off lot.")
        digest = api(path)["calculation"]["digest"]
        for name, tier in (("reporter", "reporter"), ("reviewer", "reviewer"), ("editor", "sign_off")):
            people[name].post(f"/{path}sign/", tier=tier, digest=digest)
        assert api(path)["stage"] == "signed_off"
        site.set_time(datetime.fromisoformat(session["publish_from"]))
        eventually(lambda: api(path)["stage"] == "published", "the server's own clock")
        (latest,) = people["subscriber"].get("/api/v1/prices/latest/?code=MB-STE-0144").json()["results"]
        assert (latest["date"], latest["value"]) == (session["date"], api(path)["calculation"]["figure"]["value"])
    finally:
        site.stop()
    assert "The trail holds" in site.command("verify").stdout

    # Its stage is used up, so the demo plays on until one waits again.
    site.command("demo", "--no-serve")
    assert len(json.loads(site.command("prices", "MB-STE-0144", "--json").stdout)) > 45
    site.command("audit_pack", "MB-STE-0144", pack := tmp_path / "pack.zip")
    site.env["DESK_HOME"] = str(tmp_path / "nowhere")
    site.command("verify_pack", pack)
    assert not (tmp_path / "nowhere").exists()


def test_it_installs_from_a_git_address(tmp_path):
    program("git")
    if not Path(ROOT, ".git").exists():
        lacking("this copy is not a git clone")
    site = Installed(tmp_path, f"git+{ROOT.as_uri()}")
    assert "201" in site.command("init").stdout
    site.web()
    try:
        password = json.loads(site.command("add_user", "editor", "--role", "editor", "--json").stdout)["password"]
        assert "MB-STE-0144" in Browser(site, "editor", password).get("/catalogue/?q=0144").text
    finally:
        site.stop()
