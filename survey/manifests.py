"""The lists of blogs, as typed values. Each manifest's first lines explain its keys."""

import tomllib
from dataclasses import dataclass
from pathlib import Path

BLOGS = Path(__file__).with_name("blogs.toml")
HISTORIES = Path(__file__).with_name("histories.toml")


@dataclass
class Place:
    repo: str
    commit: str
    folder: str


@dataclass
class Blog:
    source: Place
    built: Place
    generator: str
    url: str
    pages: str
    unsourced: str
    body: str
    drop: str


@dataclass
class History:
    repo: str
    commit: str
    posts: list[str]
    most: int | None = None


def blogs(manifest: Path, only: list[str]) -> list[Blog]:
    """`only` names repositories or generators. If it is empty, all are taken."""
    found = []
    for row in tomllib.loads(manifest.read_text()).get("blog", []):
        if only and not {row["repo"], row["generator"]} & set(only):
            continue
        source = Place(row["repo"], row["commit"], row.get("folder", ""))
        built = Place(**{"repo": source.repo, "commit": source.commit, "folder": ""} | row["built"])
        selectors = row["pages"], row.get("unsourced", ""), row["body"], row.get("drop", "")
        found.append(Blog(source, built, row["generator"], row["url"], *selectors))
    if only and not found:
        raise SystemExit(f"{manifest} has no such blog")
    return found


def histories(manifest: Path, only: list[str]) -> list[History]:
    rows = tomllib.loads(manifest.read_text()).get("history", [])
    found = [History(**row) for row in rows if not only or row["repo"] in only]
    if only and not found:
        raise SystemExit(f"{manifest} has no such blog")
    return found
