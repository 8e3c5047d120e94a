"""A real JupyterHub on loopback, with a configuration from deploy/, and ways to log in to it."""

import os
import sys
from contextlib import contextmanager
from pathlib import Path

import requests

from tests.browser import PATIENCE, free_port
from tests.serving import alive, launch, until

DEPLOY = Path(__file__).parents[2] / "deploy"
PASSWORD = "quatre à douze"
JUPYTERHUB = (sys.executable, "-m", "jupyterhub")

# The configuration as shipped, moved to free ports.
MOVED = """
load_subconfig({config!r})
c.JupyterHub.bind_url = "http://127.0.0.1:{0}"
c.JupyterHub.hub_bind_url = "http://127.0.0.1:{1}"
c.ConfigurableHTTPProxy.api_url = "http://127.0.0.1:{2}"
c.SimpleLocalProcessSpawner.home_dir_template = "{folder}/{{username}}"
for service in c.JupyterHub.services:
    service["url"] = "http://127.0.0.1:{3}"
"""


@contextmanager
def running_hub(name, folder, more_settings=""):
    """The address of a hub, which runs npm's proxy, logs no error and leaves no process."""
    ports = [free_port() for _ in range(4)]
    settings = MOVED.format(*ports, config=str(DEPLOY / name), folder=folder)
    (folder / "moved.py").write_text(settings + more_settings, "utf-8")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    env = {"SUBSETLAB_CLASS_PASSWORD": PASSWORD, "PATH": path}
    with launch("-f", "moved.py", command=JUPYTERHUB, env=env, cwd=folder) as hub:
        until(lambda: "is now running" in hub.output or hub.process.poll() is not None)
        assert "Using Authenticator: builtins.ClassPassword" in hub.output, hub.output
        assert any("deploy/node_modules" in " ".join(child.cmdline()) for child in hub.descendants())
        try:
            yield f"http://127.0.0.1:{ports[0]}"
        finally:
            processes = hub.descendants()
            log = hub.output
            print(log)
    until(lambda: not any(map(alive, processes)))
    assert "Traceback" not in log


def log_in(reader, url, name, password=PASSWORD):
    reader.page.goto(url)
    reader.page.fill("#username_input", name)
    reader.page.fill("#password_input", password)
    with reader.page.expect_navigation():
        reader.page.click("#login_submit")


def land(reader, url, name):
    """Follow a link through the login, and wait until its page is drawn."""
    log_in(reader, url, name)
    reader.page.wait_for_selector(".masthead")
    return reader.rest()


def post_login(hub, name, password=PASSWORD):
    """Send the login form with no browser. Returns the session, which keeps the cookies, and the status."""
    session = requests.Session()
    session.trust_env = False
    session.get(f"{hub}/hub/login", timeout=PATIENCE / 1000)
    form = {"username": name, "password": password, "_xsrf": session.cookies["_xsrf"]}
    answer = session.post(f"{hub}/hub/login", form, allow_redirects=False, timeout=PATIENCE / 1000)
    return session, answer.status_code
