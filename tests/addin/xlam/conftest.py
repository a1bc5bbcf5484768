import pytest

from addin.xlam.package import FILE_NAME, build
from addin.xlam.sources import Python


@pytest.fixture(scope="session")
def python():
    home = "C:\\Users\\Zoë & Łukasz; 100%=O'Neil 倉庫🙂\\" + "long folder\\" * 12
    return Python(home + "Scripts\\python.exe", home.rstrip("\\"))


@pytest.fixture(scope="session")
def built(python, tmp_path_factory):
    path = tmp_path_factory.mktemp("built") / FILE_NAME
    path.write_bytes(build(python))
    return path
