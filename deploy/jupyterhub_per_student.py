"""The same hub with a subsetlab server for each student, which a spawner can place on any machine.

The spawner here is for trying out only: it runs every server on this machine, as the hub's own user.
For a course, give the same command to KubeSpawner or another spawner that keeps students apart.
"""

import sys
from pathlib import Path

c = get_config()  # noqa: F821
load_subconfig(str(Path(__file__).with_name("jupyterhub_config.py")))  # noqa: F821

c.JupyterHub.services = []
c.JupyterHub.load_roles = []
c.JupyterHub.default_url = "/hub/user-redirect/"

c.JupyterHub.spawner_class = "simple"
c.Spawner.cmd = [sys.executable, "-m", "subsetlab", "--hub", "--max-pages=10"]
c.Spawner.http_timeout = 120  # a whole class logs in at once

# Each new name gets a server, so with no cap one student could fill the memory. Thirty take about 9 GB.
c.JupyterHub.active_server_limit = 30
