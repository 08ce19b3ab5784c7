#!/usr/bin/env python3
"""Fails if source files call one another in a circle. It reads the object files of a finished build.

A file calls another if it names a function that the other defines. Naming another file's data is no call, so a list of
models or back ends may point at their tables of operations while they call the file that holds the list.
"""

import argparse
import graphlib
import itertools
import json
import shlex
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
FOLDERS = ("solver", "bench", "gpu", "viewer")

# For each file: the files that it calls, and the functions that it calls there.
Calls = dict[str, dict[str, set[str]]]


def objects_by_source(build: Path) -> dict[str, list[Path]]:
    """Goes by the build's own list, since the objects of deleted files stay in its folder."""
    objects: dict[str, list[Path]] = defaultdict(list)
    for entry in json.loads((build / "compile_commands.json").read_text()):
        source = Path(entry["file"]).resolve()
        if not source.exists() or not any(source.is_relative_to(ROOT / folder) for folder in FOLDERS):
            continue

        words = shlex.split(entry["command"])
        objects[str(source.relative_to(ROOT))].append(Path(entry["directory"], words[words.index("-o") + 1]))
    return objects


def symbols_of(objects: list[Path]) -> tuple[set[str], set[str]]:
    """The functions that the objects define, and the names that they need from elsewhere."""
    listing = subprocess.check_output(["nm", "--extern-only", "--portability", *objects], text=True)
    rows = [line.split() for line in listing.splitlines() if not line.endswith(":")]
    return {row[0] for row in rows if row[1] == "T"}, {row[0] for row in rows if row[1] == "U"}


def find_calls(build: Path) -> Calls:
    definers: dict[str, set[str]] = defaultdict(set)
    needs: dict[str, set[str]] = {}
    for source, objects in objects_by_source(build).items():
        built = [path for path in objects if path.exists()]
        if not built:
            sys.exit(f"{source} has no object file in {build}; build everything first")
        functions, needs[source] = symbols_of(built)
        for function in functions:
            definers[function].add(source)

    calls: Calls = {source: defaultdict(set) for source in needs}
    for source, names in needs.items():
        for name in names:
            for callee in definers[name] - {source}:
                calls[source][callee].add(name)
    return calls


def find_circle(calls: Calls) -> list[str]:
    """Files of which each calls the next, with the first again at the end; empty if there is no circle."""
    try:
        graphlib.TopologicalSorter({source: sorted(calls[source]) for source in sorted(calls)}).prepare()
    except graphlib.CycleError as error:
        return list(reversed(error.args[1]))
    return []


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="a build's folder, such as build/release")
    build = parser.parse_args().build
    calls = find_calls(build)
    if not calls:
        sys.exit(f"{build} is not a build of {ROOT}")

    circles = 0
    while circle := find_circle(calls):
        circles += 1
        print("These files call one another in a circle:")
        steps = list(itertools.pairwise(circle))
        for caller, callee in steps:
            print(f"  {caller} calls {callee}: {', '.join(sorted(calls[caller][callee]))}")

        # Leave out the step with the fewest functions, and look for another circle.
        caller, callee = min(steps, key=lambda step: len(calls[step[0]][step[1]]))
        del calls[caller][callee]
    return 1 if circles else 0


if __name__ == "__main__":
    sys.exit(main())
