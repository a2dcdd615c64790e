#!/usr/bin/env python3
"""Prints the iteration counts of Cragg (1971) beside cograd's, as a Markdown table.

    tests/bench/cragg_table.py [COGRAD]
"""
import csv
import json
import subprocess

from measuring import ROOT, find_cograd, print_heading, print_row

EXAMPLES = ["6.1", "6.2", "6.3", "6.4", "6.5"]


def steps(cograd: str, example: str, method: str, options: list[str]) -> str:
    model = ROOT / "models" / "cragg" / (example.replace(".", "_") + ".mod")
    command = [cograd, "solve", str(model), "--json", "--backend", "tcc", "--max-iter", "1000", "--method", method]
    for option in options:
        command += ["--option", option]
    result = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=False).stdout)
    if result["iterations"] >= 1000:
        return ">1000"
    return str(result["iterations"] if result["status"] == "solved" else result["status"])


def cell(cograd: str, row: dict[str, str], example: str) -> str:
    """'thesis / ours', and in brackets ours with the thesis's own stopping test where that differs."""
    options = [] if row["k"] == "variable" else ["k=" + row["k"]]
    ours = steps(cograd, example, row["method"], options)
    own = steps(cograd, example, row["method"], options + ["stop=own"]) if "2" in row["method"] else ours
    return f"{row[example]} / {ours}" + (f" ({own})" if own != ours else "")


def main() -> None:
    cograd = find_cograd()
    print_heading("Method", "k", *EXAMPLES)
    with open(ROOT / "tests" / "cragg" / "published_counts.csv", encoding="utf-8") as table:
        for row in csv.DictReader(table):
            print_row(f"`{row['method']}`", row["k"], *(cell(cograd, row, example) for example in EXAMPLES))


if __name__ == "__main__":
    main()
