#!/usr/bin/python3
"""Runs clang-tidy on a build's sources, but for those that have passed with the same contents."""
import argparse
import functools
import hashlib
import json
import os
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
CONFIG = ROOT / ".clang-tidy"
VERSION = subprocess.check_output(["clang-tidy", "--version"], text=True).split("Host CPU")[0]


@functools.cache
def digest(file: Path) -> str:
    # Generated sources and the command lines name the checkout, which must not count.
    return hashlib.sha256(file.read_bytes().replace(bytes(ROOT), b"")).hexdigest()


def compiler_flags(command: str) -> list[str]:
    """Drops the compiler and the closing '-o OBJECT -c SOURCE'. The flags may be gcc's."""
    # OpenCV asks for this warning, which under clang fires on its own test macros.
    flags = [flag for flag in shlex.split(command)[1:-4] if flag != "-Wsuggest-override"]
    return [*flags, "-Wno-unknown-warning-option"]


def fingerprint(source: str, flags: list[str], folder: Path) -> str:
    rule = subprocess.check_output(["clang++", *flags, "-M", source], cwd=folder, text=True)
    included = shlex.split(rule.replace("\\\n", " "))[1:]
    parts = [VERSION, digest(CONFIG), *flags, *(digest(folder / file) for file in included)]
    return hashlib.sha256("\n".join(parts).replace(str(ROOT), "").encode()).hexdigest()


def passes(entry: dict[str, str], cache: Path) -> bool:
    source, folder = entry["file"], Path(entry["directory"])
    flags = compiler_flags(entry["command"])
    verdict = cache / fingerprint(source, flags, folder)
    if verdict.exists():
        return True
    done = subprocess.run(
        ["clang-tidy", "--quiet", f"--config-file={CONFIG}", source, "--", *flags],
        cwd=folder, text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    if done.returncode == 0:
        verdict.touch()
    else:
        print(done.stdout, flush=True)
    return done.returncode == 0


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cache", type=Path, required=True, help="a folder for the verdicts")
    parser.add_argument("build", type=Path, help="a folder with compile_commands.json")
    parser.add_argument("sources", type=Path, help="only files in this folder are checked")
    args = parser.parse_args()

    args.cache.mkdir(parents=True, exist_ok=True)
    entries = [entry for entry in json.loads((args.build / "compile_commands.json").read_text())
               if Path(entry["file"]).resolve().is_relative_to(args.sources.resolve())]
    with ThreadPoolExecutor(int(os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL", 1))) as pool:
        results = list(pool.map(lambda entry: passes(entry, args.cache), entries))
    print(f"clang-tidy: {sum(results)} of {len(results)} files pass")
    sys.exit(0 if results and all(results) else 1)


if __name__ == "__main__":
    main()
