#!/usr/bin/env python3
"""Build real blogs at each commit of their history, and count the ids that went wrong.

Git is the judge: a file that stays, or that git sees renamed with 70% of its text, must keep its id.
A new id there is a flood, and another post's id is a mix-up.
"""

import argparse
import difflib
import json
import os
import re
import sys
import tempfile
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path

import manifests
from manifests import History
from product import atomgen, records
from snapshots import git

POST = re.compile(r"\.(md|markdown|mdx)$")
SETTINGS = """url = "https://blog.example/"
title = "T"
author = "W"
generator = "none"
output = "_feed"
permalink = false
feed.limit = 1
"""
Tree = dict[str, str]  # The blob of each post's file.


def tree(blog: History, commit: str) -> Tree:
    listing = git(blog.repo, "ls-tree", "-rz", commit, "--", *blog.posts).decode()
    rows = (row.split("\t", 1) for row in listing.split("\0")[:-1])
    return {name: head.split()[2] for head, name in rows if head.startswith("100") and POST.search(name)}


def build(binary: str, site: Path, folders: list[str]) -> tuple[dict[str, str], set[str | None]]:
    """The id of each published file, and the files whose id was warned of. A post that is refused is taken away."""
    present = [folder for folder in folders if (site / folder).is_dir()]
    (site / "atomgen.toml").write_text(f"{SETTINGS}posts = {json.dumps(present)}\n")
    while present:
        report = atomgen(binary, site, "build")
        if report.ok:
            warned = {found.file for found in report.findings if "atom.id" in found.message + found.help}
            return {record.file: record.id for record in records(site) if record.is_published}, warned
        refused = {found.file for found in report.of_severity("error") if found.file and POST.search(found.file)}
        if not refused:
            break
        for name in refused:
            (site / name).unlink()
    return {}, set()


def same_posts(blog: History, commits: tuple[str, str], old: Tree, new: Tree) -> Iterator[tuple[str, str]]:
    """Pairs of paths, before and after, that hold one post."""
    flags = ["-r", "-z", "-B", "-M70%", "-l0", "--name-status"]
    words = git(blog.repo, "diff-tree", *flags, *commits, "--", *blog.posts).decode().split("\0")[:-1]
    renames, rewritten = [], set()
    while words:
        status, path = words.pop(0), words.pop(0)
        if status[0] in "RC":
            renames.append((path, words.pop(0)))
        elif status != "M":
            rewritten.add(path)
    rewritten.update(path for pair in renames for path in pair)
    yield from ((path, path) for path in old.keys() & new.keys() - rewritten)
    twins = defaultdict(list)
    for before, after in renames:
        if before in old and after in new:
            twins[old[before]].append((before, after))
    # Git pairs files of equal text at random, so their paths tell them apart.
    for pairs in twins.values():
        for before, _ in pairs:
            likeness = {after: difflib.SequenceMatcher(None, before, after).ratio() for _, after in pairs}
            yield before, max(likeness, key=likeness.__getitem__)


def replay(blog: History, binary: str, site: Path) -> Counter[str]:
    flags = ["--first-parent", "--reverse", *([f"-n{blog.most}"] if blog.most else [])]
    commits = git(blog.repo, "rev-list", *flags, blog.commit, "--", *blog.posts).decode().split()
    counts: Counter[str] = Counter(commits=len(commits))
    old: Tree = {}
    old_ids: dict[str, str] = {}
    for previous, commit in zip([commits[0], *commits], commits, strict=False):
        new = tree(blog, commit)
        for name in old.keys() - new.keys():
            (site / name).unlink(missing_ok=True)
        for name, blob in new.items() - old.items():
            (site / name).parent.mkdir(parents=True, exist_ok=True)
            (site / name).write_bytes(git(blog.repo, "cat-file", "blob", blob))
        ids, warned = build(binary, site, blog.posts)
        for pair in same_posts(blog, (previous, commit), old, new):
            before, after = (unicodedata.normalize("NFC", path) for path in pair)
            if before in old_ids and after in ids:
                counts["renames"] += before != after
                if ids[after] != old_ids[before]:
                    fault = "mix-up" if ids[after] in old_ids.values() else "flood"
                    counts["asked" if after in warned else fault] += 1
                    print(f"    {commit[:9]} {fault}{', but asked' if after in warned else ''}: {before} -> {after}")
        counts["warnings"] += len(warned)
        old, old_ids = new, ids
    return counts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("binary", type=os.path.abspath)
    parser.add_argument("only", nargs="*", help="repositories; all by default")
    parser.add_argument("--manifest", type=Path, default=manifests.HISTORIES)
    args = parser.parse_args()
    total: Counter[str] = Counter()
    for blog in manifests.histories(args.manifest, args.only):
        with tempfile.TemporaryDirectory() as scratch:
            counts = replay(blog, args.binary, Path(scratch))
        if not counts["renames"]:
            sys.exit(f"{blog.repo}: no rename was judged")
        print(f"{blog.repo}: {dict(counts)}", flush=True)
        total += counts
    print(
        f"{total['commits']} commits, {total['renames']} renames: {total['flood']} floods and {total['mix-up']} "
        f"mix-ups in silence, {total['asked']} wrong but asked about; {total['warnings']} warnings about ids"
    )
    sys.exit(total["flood"] + total["mix-up"] > 0 or not total["commits"])


if __name__ == "__main__":
    main()
