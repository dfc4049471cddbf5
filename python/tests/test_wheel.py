import os
import subprocess
import sys
from importlib.metadata import distribution
from pathlib import Path

import prizecut

ENGINE = Path(prizecut.__file__).with_name("engine")


def test_each_licence_is_shipped_and_declared():
    package = distribution("prizecut")
    assert "FTL" in package.metadata["License-Expression"]
    assert "The FreeType Project" in package.read_text("licenses/NOTICE")
    assert (
        b"FreeType Project LICENSE"
        in (ENGINE / "licences/github.com/golang/freetype/licenses/ftl.txt").read_bytes()
    )
    built = subprocess.check_output(["go", "version", "-m", ENGINE / "solver"], text=True)
    modules = [line.split()[1] for line in built.splitlines() if line.startswith("\tdep")]
    assert len(modules) > 20
    for folder in [
        *(ENGINE / "licences" / name for name in ["go", *modules]),
        *ENGINE.glob("lib/*"),
    ]:
        assert any(path.name.upper().startswith("LICEN") for path in folder.iterdir()), folder


def test_setup_needs_no_virtual_environment(solver, tmp_path):
    outside = f"{Path(sys.base_prefix, 'bin')}{os.pathsep}{os.environ['PATH']}"
    strict = {"PIP_REQUIRE_VIRTUALENV": "true", "PRIZECUT_CACHE": str(tmp_path), "PATH": outside}
    subprocess.run([solver, "setup"], env=os.environ | strict, check=True)
    assert list(tmp_path.glob("*/libhighs*"))
