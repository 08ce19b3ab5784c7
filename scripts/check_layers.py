#!/usr/bin/env python3
"""Fails if a file includes one from a layer that it may not use."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
# Each may include itself and those before it.
SOLVER = [
    "base",
    "comm",
    "mesh",
    "physics",
    "kernels",
    "model",
    "backend",
    "layout",
    "space",
    "algebra",
    "time",
    "case",
    "store",
    "sim",
    "catalyst",
    "run",
    "control",
]
# A GPU compiles physics and kernels too, so these keep clear of the host's layers.
ALLOWED = {layer: SOLVER[: index + 1] for index, layer in enumerate(SOLVER)} | {
    "physics": ["physics"],
    "kernels": ["physics", "kernels"],
    "bench": [*SOLVER, "bench"],
    "cli": [*SOLVER, "bench", "cli"],
    "gpu": ["base", "comm", "kernels", "backend"],
    "insitu": ["base", "catalyst/adaptor.h"],
    "viewer": ["base", "control/client.h", "control/remote.h"],
}


def faults(path: Path) -> Iterator[str]:
    parts = path.relative_to(ROOT).parts
    layer = parts[parts[0] == "solver"]
    for number, line in enumerate(path.read_text().splitlines(), 1):
        if found := re.match(r'\s*#\s*include\s*["<](([\w.]+)/.*)[">]', line):
            header, folder = found.groups()
            is_ours = folder in ("..", "bench") or (ROOT / "solver" / folder).is_dir()
            if is_ours and not {header, folder} & set(ALLOWED.get(layer, [])):
                yield f"{path.relative_to(ROOT)}:{number}: {layer} may not include {header}; see docs/architecture.md"


def main() -> int:
    folders = ("solver", "bench", "gpu", "insitu", "viewer")
    paths = [path for folder in folders for path in (ROOT / folder).rglob("*.[ch]*")]
    found = [fault for path in sorted(paths) for fault in faults(path)]
    sys.stderr.writelines(f"{fault}\n" for fault in found)
    return int(bool(found))


if __name__ == "__main__":
    sys.exit(main())
