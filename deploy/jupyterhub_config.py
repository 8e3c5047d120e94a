"""JupyterHub for a course: students log in with the class password and share one subsetlab server.

    pip install ".[hub]"
    SUBSETLAB_CLASS_PASSWORD=... jupyterhub -f deploy/jupyterhub_config.py

A student gets the pages and nothing else: no account on the machine, no JupyterLab, no way to run code.
"""

import os
import sys

c = get_config()  # noqa: F821

# To reach the class, put an HTTPS proxy in front, or bind to the network with ssl_cert and ssl_key.
c.JupyterHub.bind_url = "http://127.0.0.1:8000"

# Any name with the class password. An institution's authenticator can take the place of these lines.
if len(password := os.environ.get("SUBSETLAB_CLASS_PASSWORD", "")) < 8:
    sys.exit("Set SUBSETLAB_CLASS_PASSWORD to the password of the class, 8 characters or more.")
c.JupyterHub.authenticator_class = "shared-password"
c.SharedPasswordAuthenticator.user_password = password
c.Authenticator.allow_all = True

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
