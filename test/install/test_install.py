"""Builds and runs an application outside the checkout, in each way that a user can get the module.

INCIDENCE_BUILD names a finished standalone build; for InsideOpenCV, OpenCV_DIR names the CMake
package of an installed in-tree build.
"""
import os
import re
import shlex
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("INCIDENCE_BUILD", ROOT / "build")).resolve()
SAMPLES = sorted(main.stem for main in ROOT.glob("samples/incidence_*.cpp"))


class ConsumerTest(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)
        shutil.copytree(ROOT / "test/install/consumer", self.folder / "consumer")

    def call(self, *command, **variables):
        environment = os.environ | {"CCACHE_BASEDIR": str(self.folder)} | variables
        done = subprocess.run(command, cwd=self.folder, env=environment, text=True,
                              capture_output=True)
        self.assertEqual(done.returncode, 0, f"{command}\n{done.stdout}{done.stderr}")
        return done.stdout

    def check_consumer(self, *options):
        self.call("cmake", "-S", "consumer", "-B", "build", *options)
        self.call("cmake", "--build", "build", "--parallel", str(len(os.sched_getaffinity(0))))
        self.assertEqual(self.call("build/consumer"), "slope 2\n")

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

    def test_exactly_the_public_api_is_exported(self):
        headers = "".join(header.read_text() for header in self.prefix.rglob("*.hpp"))
        declared = {a or b for a, b in re.findall(
            r"(?:class|struct) CV_EXPORTS\w* (\w+)|CV_EXPORTS\w*\s[^;({]*?(\w+)\(", headers)}
        symbols = self.call("nm", "--dynamic", "--defined-only", "--demangle", "--just-symbols",
                            self.prefix / "lib/libopencv_incidence.so")
        exported = {re.sub(r"^cv::incidence::(\w+).*", r"\1", s) for s in symbols.splitlines()}
        self.assertLessEqual(exported, declared)
        self.assertLessEqual({name for name in declared if name[0].islower()}, exported)


class Packaged(ConsumerTest):
    def test_debian_package(self):
        self.call("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", self.folder)
        (package,) = self.folder.glob("opencv-incidence_*.deb")
        self.assertIn("libopencv-core", self.call("dpkg-deb", "--field", package, "Depends"))
        self.call("dpkg-deb", "--extract", package, "root")
        self.check_prefix(self.folder / "root/usr")


class Fetched(ConsumerTest):
    def test_fetch_content(self):
        # A repository of the files as they are now: the checkout may have changes, or no history.
        repository = self.folder / "repository"
        for part in ("cmake", "modules"):
            shutil.copytree(ROOT / part, repository / part)
        for part in ("CMakeLists.txt", "LICENSE"):
            shutil.copy(ROOT / part, repository)
        git = ("git", "-C", repository, "-c", "user.name=test", "-c", "user.email=test@localhost")
        self.call(*git, "init", "--initial-branch=main")
        self.call(*git, "add", ".")
        self.call(*git, "commit", "--no-gpg-sign", "--message=Snapshot")
        self.check_consumer("-DWAY=fetch", f"-DREPOSITORY={repository.as_uri()}",
                            "-DCMAKE_BUILD_TYPE=Debug", "-DCMAKE_CXX_FLAGS_DEBUG=-O0")


class InsideOpenCV(ConsumerTest):
    def test_opencv_component(self):
        self.check_consumer("-DWAY=opencv", f"-DOpenCV_DIR={os.environ['OpenCV_DIR']}")


if __name__ == "__main__":
    unittest.main()
