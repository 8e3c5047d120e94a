"""What the server would meet on Windows, as far as another system can imitate it."""

import asyncio
import errno
import mimetypes
import os
import signal
import sys
import types

import zmq

SOCKET_LIMIT = 16_383  # of pyzmq's wheels for Windows


class ProactorLoop(asyncio.SelectorEventLoop):
    """The default loop there, which cannot watch a socket."""

    def add_reader(self, *_):
        raise NotImplementedError


def imitate():
    from subsetlab.cli import serve
    from subsetlab.server import kernels

    serve._CAN_FORK = False
    kernels.sys = types.SimpleNamespace(platform="win32", executable=sys.executable)
    sys.modules["resource"] = None
    del signal.SIGHUP, os.fork
    asyncio.get_event_loop_policy()._loop_factory = ProactorLoop
    for extension in (".js", ".css"):
        mimetypes.add_type("text/plain", extension)
    _limit_sockets()


def _limit_sockets():
    get_option = zmq.Context.get
    set_option = zmq.Context.set

    def get(context, option):
        return SOCKET_LIMIT if option == zmq.SOCKET_LIMIT else get_option(context, option)

    def set(context, option, value):
        if option == zmq.MAX_SOCKETS and value > SOCKET_LIMIT:
            raise zmq.ZMQError(errno.EINVAL)
        set_option(context, option, value)

    zmq.Context.get = get
    zmq.Context.set = set
