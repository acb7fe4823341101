"""Builds and runs an application outside the checkout, in each way that a user can get the module.

INCIDENCE_BUILD names a finished standalone build, and CMAKE_ARGS the options to build the module
with again; for InsideOpenCV, OpenCV_DIR names the CMake package of an installed in-tree build.
"""
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("INCIDENCE_BUILD", ROOT / "build")).resolve()
SAMPLES = sorted(main.stem for main in ROOT.glob("samples/incidence_*.cpp"))


def marked(folder):
    """The names that the headers in a folder export."""
    code = "".join(header.read_text() for header in folder.rglob("*.hpp"))
    code = re.sub(r"CV_EXPORTS_AS\(\w+\)", "CV_EXPORTS", code)
    return {a or b for a, b in re.findall(
        r"(?:class|struct) CV_EXPORTS\w* (\w+)|CV_EXPORTS\w*\s[^;({]*?(\w+)\(", code)}


class ConsumerTest(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)
        shutil.copytree(ROOT / "test/install/consumer", self.folder / "consumer")

    def call(self, *command, **variables):
        environment = os.environ | dict.fromkeys(["CCACHE_BASEDIR", "TMPDIR"], str(self.folder))
        environment |= variables
        done = subprocess.run(command, cwd=self.folder, env=environment, text=True,
                              capture_output=True)
        self.assertEqual(done.returncode, 0, f"{command}\n{done.stdout}{done.stderr}")
        return done.stdout

    def snapshot(self):
        """A copy of the sources as they are now: the checkout may have changes, or no history."""
        copy = self.folder / "snapshot"
        for part in ("cmake", "modules", "python"):
            shutil.copytree(ROOT / part, copy / part)
        for file in ROOT.iterdir():
            if file.is_file() and file.name != ".git":
                shutil.copy(file, copy)
        return copy

    def check_consumer(self, *options, build="build"):
        self.call("cmake", "-S", "consumer", "-B", build, *options)
        self.call("cmake", "--build", build, "--parallel", str(len(os.sched_getaffinity(0))))
        self.assertEqual(self.call(f"{build}/consumer"), "slope 2\n")

    def check_exports(self, library, internals=None):
        public = marked(ROOT / "modules/incidence/include")
        allowed = public | (marked(internals) if internals else set())
        symbols = self.call("nm", "--dynamic", "--defined-only", "--demangle", "--just-symbols",
                            library).splitlines()
        paths = [re.findall(r"\w+", re.search(r"cv::incidence::([\w:]+)", symbol)[1])
                 for symbol in symbols]
        self.assertEqual([path for path in paths if not allowed & set(path)], [])
        # A struct may have no code of its own.
        self.assertLessEqual({name for name in public if name[0].islower()} | {"IncidenceIndex"},
                             {path[0] for path in paths})

    def check_prefix(self, prefix):
        self.check_consumer("-DWAY=package", f"-DCMAKE_PREFIX_PATH={prefix}")
        for sample in SAMPLES:
            self.assertIn("Usage:", self.call(prefix / "bin" / sample, "--help"))


class Installed(ConsumerTest):
    def setUp(self):
        super().setUp()
        self.call("cmake", "--install", BUILD, "--prefix", self.folder / "first")
        self.prefix = (self.folder / "first").rename(self.folder / "moved")

    def test_cmake_package_and_samples(self):
        self.check_prefix(self.prefix)

    def test_pkg_config(self):
        flags = self.call("pkg-config", "--cflags", "--libs", "opencv_incidence",
                          PKG_CONFIG_PATH=str(self.prefix / "lib/pkgconfig"))
        self.call("c++", "-std=c++11", "consumer/consumer.cpp", "-o", "app", *shlex.split(flags))
        self.assertEqual(self.call("./app", LD_LIBRARY_PATH=str(self.prefix / "lib")), "slope 2\n")

    def test_exactly_what_is_marked_is_exported(self):
        self.check_exports(self.prefix / "lib/libopencv_incidence.so",
                           internals=ROOT / "modules/incidence/src")


class Packaged(ConsumerTest):
    def test_debian_package(self):
        self.call("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", self.folder)
        (package,) = self.folder.glob("opencv-incidence_*.deb")
        self.assertIn("libopencv-core", self.call("dpkg-deb", "--field", package, "Depends"))
        self.call("dpkg-deb", "--extract", package, "root")
        self.check_prefix(self.folder / "root/usr")


class Fetched(ConsumerTest):
    def test_fetch_content(self):
        # Laid out as a standalone build is, so that ccache has all its objects.
        sources = self.snapshot()
        self.check_consumer("-DWAY=fetch", f"-DFETCHCONTENT_SOURCE_DIR_OPENCV_INCIDENCE={sources}",
                            "-DCMAKE_BUILD_TYPE=Release", *os.environ.get("CMAKE_ARGS", "").split(),
                            build=sources / "build")
        self.check_exports(next(sources.rglob("libopencv_incidence.so")))


class PythonPackage(ConsumerTest):
    def install(self, source):
        """Returns the interpreter of a new environment that holds the package."""
        self.call(sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", "venv")
        python = self.folder / "venv/bin/python"
        self.call(python, "-m", "pip", "install", "--no-index", "--no-build-isolation",
                  "--no-cache-dir", "--ignore-installed", "--no-deps", source)
        return python

    def test_from_git(self):
        repository = self.snapshot()
        git = ("git", "-C", repository, "-c", "user.name=test", "-c", "user.email=test@localhost")
        self.call(*git, "init")
        self.call(*git, "add", ".")
        self.call(*git, "commit", "--no-gpg-sign", "--message=Snapshot")
        python = self.install(f"git+{repository.as_uri()}")
        shutil.rmtree(repository)
        self.call(python, ROOT / "test/python/smoke.py")

    def test_a_wheel_from_the_source_package(self):
        sources = self.snapshot()
        self.call(sys.executable, "-m", "build", "--no-isolation", "--outdir=dist", sources)
        shutil.rmtree(sources)
        (wheel,) = self.folder.glob("dist/*.whl")
        python = self.install(wheel)
        self.call(python, "-B", "-m", "unittest", "discover", "-s", ROOT / "test/python")


class InsideOpenCV(ConsumerTest):
    def test_opencv_component(self):
        self.check_consumer("-DWAY=opencv", f"-DOpenCV_DIR={os.environ['OpenCV_DIR']}")


if __name__ == "__main__":
    unittest.main()
