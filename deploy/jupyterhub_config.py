"""JupyterHub for a course: students log in with the class password and share one subsetlab server.

    pip install ".[hub]"
    npm ci --prefix deploy
    SUBSETLAB_CLASS_PASSWORD=... jupyterhub -f deploy/jupyterhub_config.py

A student gets the pages and nothing else: no account on the machine, no JupyterLab, no way to run code.
"""

import os
import shutil
import sys
import unicodedata
from pathlib import Path
from typing import Any
from urllib.parse import quote

from jupyterhub.authenticators.shared import SharedPasswordAuthenticator

PROXY = "configurable-http-proxy"
NPM_PROGRAMS = Path(__file__).resolve().parent / "node_modules" / ".bin"
SHORTEST_PASSWORD = 8  # JupyterHub's own rule


def in_ascii(password: str) -> str:
    """The password with its other characters escaped, alike however a keyboard composes an accent."""
    return quote(unicodedata.normalize("NFC", password))


class ClassPassword(SharedPasswordAuthenticator):
    """JupyterHub's shared password, whose comparison fails on any text that is not ASCII."""

    async def authenticate(self, handler: Any, data: dict[str, str]) -> Any:
        return await super().authenticate(handler, data | {"password": in_ascii(data["password"])})


c = get_config()  # noqa: F821

# To reach the class, put an HTTPS proxy in front, or bind to the network with ssl_cert and ssl_key.
c.JupyterHub.bind_url = "http://127.0.0.1:8000"

# Any name with the class password. An institution's authenticator can take the place of these lines.
password = os.environ.get("SUBSETLAB_CLASS_PASSWORD", "")
if len(password) < SHORTEST_PASSWORD:
    sys.exit(f"Set SUBSETLAB_CLASS_PASSWORD to the class password, {SHORTEST_PASSWORD} characters or more.")
c.JupyterHub.authenticator_class = ClassPassword
c.ClassPassword.user_password = in_ascii(password)
c.Authenticator.allow_all = True

# The copy beside this file comes first, because PyPI has a weaker program of the same name.
proxy = shutil.which(PROXY, path=NPM_PROGRAMS) or shutil.which(PROXY)
if proxy is None:
    sys.exit("JupyterHub's proxy is not installed. Install Node.js, then run: npm ci --prefix deploy")
c.ConfigurableHTTPProxy.command = [proxy]

c.JupyterHub.services = [
    {
        "name": "lab",
        "url": "http://127.0.0.1:8866",
        "command": [sys.executable, "-m", "subsetlab", "--hub"],
        "oauth_no_confirm": True,
    }
]
c.JupyterHub.default_url = "/services/lab/"

# This replaces the usual role, under which a student could start a server of their own.
scopes = ["access:services!service=lab", "read:users:name!user", "read:users:groups!user"]
c.JupyterHub.load_roles = [{"name": "user", "scopes": scopes}]
