"""Voila's settings on Binder, where it is an extension of the Jupyter server."""

from subsetlab.server import VOILA_SETTINGS

get_config().VoilaConfiguration.update(VOILA_SETTINGS)  # noqa: F821
