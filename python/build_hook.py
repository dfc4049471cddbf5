"""Puts the engine into the wheel. It needs Go and a C compiler."""

import os
import platform
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import mkdtemp
from typing import Any

from elftools.elf.elffile import ELFFile
from elftools.elf.gnuversions import GNUVerNeedSection
from hatchling.builders.hooks.plugin.interface import BuildHookInterface
from packaging.tags import mac_platforms


def platform_tag(engine: Path) -> str:
    """Name the oldest system that the engine starts on. On macOS that is the one that built it."""
    if sys.platform == "darwin":
        return next(iter(mac_platforms()))
    binaries = [engine / "solver", *engine.glob("lib/*/*.so*")]
    major, minor = max(version for binary in binaries for version in glibc_needs(binary))
    return f"manylinux_{major}_{minor}_{platform.machine()}"


def glibc_needs(binary: Path) -> list[tuple[int, ...]]:
    with binary.open("rb") as file:
        sections = [s for s in ELFFile(file).iter_sections() if isinstance(s, GNUVerNeedSection)]
        names = [need.name for s in sections for _, needs in s.iter_versions() for need in needs]
    versions = [name.removeprefix("GLIBC_") for name in names if name.startswith("GLIBC_2")]
    return [tuple(map(int, version.split(".")[:2])) for version in versions]


class EngineHook(BuildHookInterface[Any]):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if shutil.which("go") is None:
            raise RuntimeError("building prizecut needs Go and a C compiler; a wheel needs neither")
        if version == "editable":
            self._build(Path(self.root, "python", "prizecut", "engine"))
            return
        self.scratch = Path(mkdtemp())
        self._build(self.scratch)
        build_data.update(pure_python=False, tag=f"py3-none-{platform_tag(self.scratch)}")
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
