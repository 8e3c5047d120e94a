"""`subsetlab`: serve the pages with Voila."""

import argparse
import os
from pathlib import Path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", type=int, default=8866)
    parser.add_argument("--no-browser", action="store_true")
    parser.add_argument("--base-url", default="/")


def run(options: argparse.Namespace) -> None:
    package = Path(__file__).parents[1]
    os.environ["JUPYTER_PATH"] = str(package / "server" / "share")
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    from tornado.web import RedirectHandler
    from voila.app import Voila

    from subsetlab.server import assets

    class Server(Voila):
        def init_handlers(self) -> list:
            front = (self.base_url, RedirectHandler, {"url": "voila/render/00_lab.ipynb", "permanent": False})
            return [front, *assets.routes(self.base_url), *super().init_handlers()]

    Server.launch_instance(
        [
            str(package.parent / "notebooks"),
            f"--port={options.port}",
            "--Voila.ip=127.0.0.1",
            "--no-browser",
            f"--base_url={options.base_url}",
            "--template=subsetlab",
            "--MappingKernelManager.cull_idle_timeout=120",
            "--MappingKernelManager.cull_interval=20",
        ]
    )
