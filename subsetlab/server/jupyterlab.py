"""JupyterLab on a folder of notebooks: on loopback, behind its token, with kernels in this Python."""

import signal
import socket
import warnings
from pathlib import Path
from urllib.parse import urlencode

from jupyterlab.labapp import LabApp
from traitlets.config import Config

from subsetlab.server import FRONT_PAGE, VOILA_SETTINGS, kernels, network, use_own_template


def serve(folder: Path, reserved: socket.socket, open_browser: bool) -> None:
    """Run JupyterLab on the port of `reserved` until it is stopped."""
    use_own_template()
    url = network.address(reserved, f"/lab/tree/{FRONT_PAGE}")
    ip, port = reserved.getsockname()
    reserved.close()
    settings = {
        "ip": ip,
        "port": port,
        "port_retries": 0,
        "base_url": "/",
        "root_dir": folder.resolve(),
        "kernel_spec_manager_class": "subsetlab.server.kernels.OwnPython",
        "allow_root": True,  # as in most containers
        "log_level": "ERROR",
    }
    # As arguments these win over the user's configuration files.
    arguments = [f"--ServerApp.{name}={value}" for name, value in settings.items()]
    config = Config(VoilaConfiguration=VOILA_SETTINGS, LabApp={"log_level": "ERROR"})
    with warnings.catch_warnings(record=True):  # Jupyter warns of its own use of a deprecated setting
        server = LabApp.initialize_server(argv=[*arguments, "--no-browser"], config=config)
    server.log.addFilter(lambda record: record.levelname != "CRITICAL")  # its own announcements
    # Jupyter asks before it stops in a terminal, and elsewhere leaves its kernels running.
    signal.signal(signal.SIGINT, signal.getsignal(signal.SIGTERM))
    url += "?" + urlencode({"token": server.identity_provider.token})
    server.io_loop.add_callback(network.announce, "JupyterLab", url, open_browser)
    with kernels.socket_folder(server.kernel_manager.config) as server.kernel_manager.connection_dir:
        server.start()
