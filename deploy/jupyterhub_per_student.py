"""The same hub with a subsetlab server for each student, which a spawner can place on any machine.

The spawner here keeps them all on this one. On a cluster, give the same command to KubeSpawner or another.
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
