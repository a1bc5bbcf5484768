"""A headless LibreOffice Calc of the tests' own, driven over a named pipe."""

import builtins
import os
import shutil
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from functools import cache
from importlib import import_module
from unittest.mock import patch
from uuid import uuid4

import pytest

_DEBIAN_PACKAGES = "/usr/lib/python3/dist-packages"
_TRIES_TO_CONNECT = 1200


@cache
def load_uno():
    """Skips where LibreOffice is absent, except in CI, where its absence is a failure."""
    if sys.platform == "win32":
        pytest.skip("LibreOffice is driven only on Linux")
    sys.path.append(_DEBIAN_PACKAGES)
    try:
        if shutil.which("soffice") is None:
            raise ImportError("soffice is not on the PATH")
        # uno replaces the import statement, which the other tests should not have to run under.
        with patch.object(builtins, "__import__", builtins.__import__):
            return import_module("uno")
    except ImportError as missing:
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop(f"needs Debian's libreoffice-calc and python3-uno for this Python ({missing})")
    finally:
        sys.path.remove(_DEBIAN_PACKAGES)


def struct(name, **fields):
    made = load_uno().createUnoStruct(f"com.sun.star.{name}")
    for field, value in fields.items():
        setattr(made, field, value)
    return made


def options(**values):
    return tuple(struct("beans.PropertyValue", Name=k, Value=v) for k, v in values.items())


@contextmanager
def desktop(profile):
    uno = load_uno()
    address = f"pipe,name=qrsolve{uuid4().hex};urp;"
    command = ["soffice", "--headless", "--norestore", f"--accept={address}"]
    office = subprocess.Popen(
        [*command, f"-env:UserInstallation={profile.as_uri()}"],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    )
    try:
        context = _connect(uno, address, office)
        yield context.ServiceManager.createInstanceWithContext(
            "com.sun.star.frame.Desktop", context
        )
    finally:
        os.killpg(office.pid, signal.SIGKILL)
        office.wait()


def _connect(uno, address, office):
    local = uno.getComponentContext()
    resolver = local.ServiceManager.createInstanceWithContext(
        "com.sun.star.bridge.UnoUrlResolver", local
    )
    for _ in range(_TRIES_TO_CONNECT):
        try:
            return resolver.resolve(f"uno:{address}StarOffice.ComponentContext")
        except uno.getClass("com.sun.star.connection.NoConnectException"):
            assert office.poll() is None, "LibreOffice stopped before it could be reached"
            time.sleep(0.1)
    raise TimeoutError("LibreOffice did not answer")
