"""deploy/jupyterhub_per_student.py under a real JupyterHub. Run by `make test-hub`."""

import pytest

from tests.deploy.hubs import land, post_login, running_hub
from tests.serving import fetch

pytestmark = pytest.mark.hub

LOWER_THE_CAP = """
assert c.JupyterHub.active_server_limit == 30
c.JupyterHub.active_server_limit = 1
"""


def test_a_student_gets_a_server_and_keeps_the_link_until_the_cap_is_reached(tmp_path, reader):
    with running_hub("jupyterhub_per_student.py", tmp_path, LOWER_THE_CAP) as hub:
        land(reader, f"{hub}/hub/user-redirect/?d=20&k=3", "cleo")
        assert reader.page.url.startswith(f"{hub}/user/cleo/voila/render/00_lab.ipynb")
        assert (reader.value("d"), reader.value("k")) == (20, 3)
        assert fetch(reader.page.url)[0] == 302
        assert reader.leave() == 204

        latecomer, _ = post_login(hub, "dan")
        refusal = latecomer.get(f"{hub}/hub/spawn")
        assert refusal.status_code == 429
        assert "limit exceeded" in refusal.text
