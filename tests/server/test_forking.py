"""The process from which kernels are forked."""

import sys

import psutil
import pytest

from tests.server.probes import probe
from tests.serving import alive, until


@pytest.mark.skipif(sys.platform != "linux", reason="kernels are forked on Linux only")
def test_the_process_that_forks_kernels_is_replaced_if_it_dies(lab):
    kernel = psutil.Process(probe(lab)["pid"])
    parent = kernel.parent()
    assert parent in lab.descendants()
    parent.kill()
    until(lambda: not alive(kernel))
    assert psutil.Process(probe(lab)["pid"]).parent() in lab.descendants()
