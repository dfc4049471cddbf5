import subprocess
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def root():
    return Path(__file__).parent


@pytest.fixture(scope="session")
def solver(root, tmp_path_factory):
    binary = tmp_path_factory.mktemp("bin") / "solver"
    subprocess.run(["go", "build", "-o", binary, "./cmd/solver"], cwd=root, check=True)
    return str(binary)
