#!/usr/bin/env python3
"""Check that no files of a folder call one another in a cycle:  cycles.py NM OBJECT[;OBJECT...]"""
import subprocess
import sys
from graphlib import CycleError, TopologicalSorter
from os.path import normpath

FOLDERS = [
    "compiler/export/c/",
    "library/",
    "runtime/core/",
]


def symbols(nm: str, path: str, which: str) -> list[str]:
    listing = subprocess.run([nm, "-P", "-g", which, path], check=True, capture_output=True, text=True).stdout
    return [line.split()[0] for line in listing.splitlines()]


def find_cycle(nm: str, objects: dict[str, str]) -> list[str]:
    """The steps of one cycle among the source files, which are given with their objects; none if there is none."""
    owners = {name: source for source, path in objects.items() for name in symbols(nm, path, "--defined-only")}
    uses = {source: {owners[name]: name for name in symbols(nm, path, "-u") if name in owners}
            for source, path in objects.items()}
    try:
        TopologicalSorter(uses).prepare()
    except CycleError as error:
        files = error.args[1][::-1]
        return [f"{user} uses {uses[user][owner]} of {owner}" for user, owner in zip(files, files[1:])]
    return []


def main() -> int:
    nm = sys.argv[1]
    objects = {normpath(path.rpartition(".dir/")[2]).removesuffix(".o"): path for path in sys.argv[2].split(";")}
    faults = 0
    for folder in FOLDERS:
        own = {source: path for source, path in objects.items() if source.startswith(folder)}
        cycle = find_cycle(nm, own)
        print(f"{folder}: {len(own)} files, {'a cycle:' if cycle else 'no cycle'}", *cycle, sep="\n    ")
        faults += bool(cycle) or not own
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
