"""JupyterHub's login in front of the pages, when a hub starts them as a service or a student's server."""

from typing import Any

from jupyterhub.singleuser.extension import JupyterHubIdentityProvider


class HubLogin(JupyterHubIdentityProvider):
    """Sends a visitor to the hub to log in, and lets in those whom the hub allows."""

    def __init__(self, **options: Any) -> None:
        options.pop("token", None)  # Voila passes an empty token, and here the hub supplies it.
        super().__init__(**options)
