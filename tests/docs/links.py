#!/usr/bin/env python3
"""Check that the manual's links lead to a file and a heading, and that the paths it names exist:  links.py SOURCE_FOLDER

Only README.md and docs/ are installed, so a link may lead nowhere else.
"""
import re
import sys
from pathlib import Path

SOURCE_PATH = r"`((?:base|cli|compiler|docs|grammar|library|models|packaging|python|runtime|standalone|tests)/[\w./-]*)[` ]"


def prose(page: Path) -> str:
    return re.sub(r"^```.*?^```", "", page.read_text(encoding="utf-8"), flags=re.MULTILINE | re.DOTALL)


def anchors(page: Path) -> set[str]:
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def leads_somewhere(root: Path, page: Path, link: str) -> bool:
    name, _, anchor = link.partition("#")
    target = page.parent / name if name else page
    installed = target.resolve() == root / "README.md" or target.resolve().is_relative_to(root / "docs")
    return installed and target.exists() and (not anchor or anchor in anchors(target))


def main() -> int:
    root = Path(sys.argv[1]).resolve()
    count = faults = 0
    for page in [root / "README.md", *sorted((root / "docs").glob("*.md"))]:
        links = [link for link in re.findall(r"\]\(([^)\s]+)\)", re.sub(r"`[^`\n]*`", "", prose(page))) if "://" not in link]
        paths = re.findall(SOURCE_PATH, prose(page))
        broken = [link for link in links if not leads_somewhere(root, page, link)]
        broken += [path for path in paths if not (root / path).exists()]
        for name in broken:
            print(f"{page.name}: there is no {name}")
        count += len(links) + len(paths)
        faults += len(broken)
    print(f"{count} links and paths, {faults} broken")
    return 1 if faults or not count else 0


if __name__ == "__main__":
    sys.exit(main())
