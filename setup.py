"""Has CMake build the Python package. CMAKE_ARGS adds options, such as -DOpenCV_DIR=..."""
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).resolve().parent


def pybind11_options() -> list[str]:
    try:
        import pybind11
    except ImportError:  # CMake may still find the system's
        return []
    return [f"-Dpybind11_DIR={pybind11.get_cmake_dir()}"]


class BuildWithCMake(build_ext):  # type: ignore[misc]
    def build_extension(self, extension: Extension) -> None:
        build = Path(self.build_temp).resolve()
        prefix = Path(self.get_ext_fullpath(extension.name)).resolve().parents[1]
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(os.cpu_count() or 1)
        options = ["-DBUILD_SHARED_LIBS=OFF", "-DINCIDENCE_BUILD_PYTHON=ON",
                   "-DINCIDENCE_BUILD_SAMPLES=OFF", "-DINCIDENCE_BUILD_TESTS=OFF",
                   f"-DPython_EXECUTABLE={sys.executable}", *pybind11_options(),
                   *shlex.split(os.environ.get("CMAKE_ARGS", ""))]
        # An earlier build may have been for another interpreter.
        (build / "CMakeCache.txt").unlink(missing_ok=True)
        for step in ([f"-S{ROOT}", f"-B{build}", *options],
                     ["--build", str(build), "--config", "Release", "--parallel", jobs],
                     ["--install", str(build), "--component", "python", "--prefix", str(prefix)]):
            subprocess.run(["cmake", *step], check=True)


(VERSION,) = re.findall(r"project\(\w+ VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())
setup(version=VERSION, ext_modules=[Extension("opencv_incidence._incidence", [])],
      cmdclass={"build_ext": BuildWithCMake})
