#!/usr/bin/python3
"""Runs clang-tidy on a build's sources, but for those that have passed with the same contents.

Most of its time goes into library headers, so the sources of a folder are checked as one file.
"""
import argparse
import functools
import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
CONFIG = ROOT / ".clang-tidy"
VERSION = subprocess.check_output(["clang-tidy", "--version"], text=True).split("Host CPU")[0]
LARGEST_GROUP = 16


@functools.cache
def digest(file: Path) -> str:
    # Generated sources and the command lines name the checkout, which must not count.
    return hashlib.sha256(file.read_bytes().replace(bytes(ROOT), b"")).hexdigest()


def compiler_flags(command: str) -> list[str]:
    """Drops the compiler and the closing '-o OBJECT -c SOURCE'. The flags may be gcc's."""
    # OpenCV asks for this warning, which under clang fires on its own test macros.
    flags = [flag for flag in shlex.split(command)[1:-4] if flag != "-Wsuggest-override"]
    return [*flags, "-Wno-unknown-warning-option"]


@dataclass
class Source:
    file: Path
    folder: Path  # that the compiler runs in
    flags: tuple[str, ...]
    included: list[Path]
    verdict: Path  # exists once the source has passed


def describe(entry: dict[str, str], cache: Path) -> Source:
    file, folder = Path(entry["file"]), Path(entry["directory"])
    flags = compiler_flags(entry["command"])
    rule = subprocess.check_output(["clang++", *flags, "-M", file], cwd=folder, text=True)
    included = [folder / name for name in shlex.split(rule.replace("\\\n", " "))[1:]]
    parts = [VERSION, digest(CONFIG), *flags, *map(digest, included)]
    fingerprint = hashlib.sha256("\n".join(parts).replace(str(ROOT), "").encode()).hexdigest()
    return Source(file, folder, tuple(flags), included, cache / fingerprint)


def run(command: list[str], folder: Path) -> tuple[bool, str]:
    done = subprocess.run(command, cwd=folder, text=True, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT)
    return done.returncode == 0, done.stdout


def tidy(file: str) -> list[str]:
    return ["clang-tidy", "--quiet", f"--config-file={CONFIG}", file, "--"]


def suspects(group: list[Source], only_parse: bool) -> list[Source]:
    """Checks the sources as one file, and returns those that an error may come from."""
    texts = [source.file.read_text() for source in group]
    owners = [source for source, text in zip(group, texts) for _ in range(text.count("\n") + 1)]
    with tempfile.NamedTemporaryFile("w", suffix=".cpp") as merged:
        merged.write("\n".join(texts))
        merged.flush()
        command = ["clang++", "-fsyntax-only", "-ferror-limit=0", merged.name] if only_parse \
            else tidy(merged.name)
        passed, output = run([*command, *group[0].flags, f"-iquote{group[0].file.parent}"],
                             group[0].folder)
    if passed:
        return []
    errors = re.findall(r"^(.+?):(\d+):\d+: (?:fatal )?error", output, re.MULTILINE)
    named = [owners[int(line) - 1] for file, line in errors if file == merged.name]
    headers = {group[0].folder / file for file, _ in errors}
    return [source for source in group
            if source in named or headers.intersection(source.included)] or group


def check_alone(source: Source) -> None:
    passed, output = run([*tidy(str(source.file)), *source.flags], source.folder)
    if passed:
        source.verdict.touch()
    else:
        print(output, flush=True)


def check(group: list[Source]) -> None:
    """Only a source that is checked alone can fail, since merging can cause errors of its own."""
    clashing = suspects(group, only_parse=True) if len(group) > 1 else group
    merged = [source for source in group if source not in clashing]
    doubtful = suspects(merged, only_parse=False) if merged else group
    for source in merged or group:
        if source in doubtful:
            check_alone(source)
        else:
            source.verdict.touch()
    if merged and clashing:
        check(clashing)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cache", type=Path, required=True, help="a folder for the verdicts")
    parser.add_argument("build", type=Path, help="a folder with compile_commands.json")
    parser.add_argument("sources", type=Path, nargs="+", help="the files or folders to check")
    args = parser.parse_args()

    args.cache.mkdir(parents=True, exist_ok=True)
    wanted = [path.resolve() for path in args.sources]
    entries = [entry for entry in json.loads((args.build / "compile_commands.json").read_text())
               if any(map(Path(entry["file"]).resolve().is_relative_to, wanted))]
    with ThreadPoolExecutor(int(os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL", 1))) as pool:
        sources = list(pool.map(lambda entry: describe(entry, args.cache), entries))
        alike: dict[tuple[Path, tuple[str, ...]], list[Source]] = {}
        for source in sources:
            if not source.verdict.exists():
                alike.setdefault((source.file.parent, source.flags), []).append(source)
        list(pool.map(check, [group[start:start + LARGEST_GROUP] for group in alike.values()
                              for start in range(0, len(group), LARGEST_GROUP)]))
    passes = sum(source.verdict.exists() for source in sources)
    print(f"clang-tidy: {passes} of {len(sources)} files pass")
    sys.exit(0 if 0 < passes == len(sources) else 1)


if __name__ == "__main__":
    main()
