"""JupyterLab on a folder of notebooks: on loopback, behind its token, with kernels in this Python."""

import socket
from pathlib import Path
from urllib.parse import urlencode

from jupyterlab.labapp import LabApp

from subsetlab.server import FRONT_PAGE, VOILA_SETTINGS, network, use_own_template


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
        "answer_yes": True,  # one Ctrl-C is enough
        "log_level": "ERROR",
    }
    arguments = [f"--ServerApp.{name}={value}" for name, value in settings.items()]
    arguments += [f"--VoilaConfiguration.{name}={value}" for name, value in VOILA_SETTINGS.items()]
    server = LabApp.initialize_server(argv=[*arguments, "--no-browser"])
    server.log.addFilter(lambda record: record.levelname != "CRITICAL")  # its own announcements
    url += "?" + urlencode({"token": server.identity_provider.token})
    server.io_loop.add_callback(network.announce, "JupyterLab", url, open_browser)
    server.start()
