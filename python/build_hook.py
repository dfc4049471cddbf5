"""Puts the engine into the wheel. It needs Go and a C compiler."""

import os
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path
from tempfile import mkdtemp
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class EngineHook(BuildHookInterface[Any]):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if shutil.which("go") is None:
            raise RuntimeError("building prizecut needs Go and a C compiler; a wheel needs neither")
        if version == "editable":
            self._build(Path(self.root, "python", "prizecut", "engine"))
            return
        self.scratch = Path(mkdtemp())
        self._build(self.scratch)
        platform = sysconfig.get_platform().replace("-", "_").replace(".", "_")
        build_data.update(pure_python=False, tag=f"py3-none-{platform}")
        build_data["force_include"][str(self.scratch)] = "prizecut/engine"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        if version != "editable":
            shutil.rmtree(self.scratch)

    def _build(self, folder: Path) -> None:
        shutil.rmtree(folder, ignore_errors=True)
        # The engine fetches its libraries with the pip of the build's own environment.
        path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
        command = ["bash", "scripts/engine", self.metadata.version, str(folder)]
        subprocess.run(command, cwd=self.root, env=os.environ | {"PATH": path}, check=True)
