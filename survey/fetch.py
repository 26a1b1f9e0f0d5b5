#!/usr/bin/env python3
"""Clone the survey's blogs from GitHub into $SNAPSHOTS, or into target/snapshots. Clones that exist are kept."""

import argparse
import subprocess
import sys
from pathlib import Path

import manifests
from snapshots import folder_of


def fetch(repo: str, commit: str) -> bool:
    """Returns whether the commit is here now."""

    def git(*words: str) -> bool:
        return subprocess.run(["git", *words], check=False).returncode == 0

    folder = str(folder_of(repo))
    if not folder_of(repo).exists() and not git("clone", "--quiet", "--bare", f"https://github.com/{repo}", folder):
        return False
    # A deployment may replace its branch, and then the commit is only to be had by its name.
    return git("-C", folder, "cat-file", "-e", commit) or git("-C", folder, "fetch", "--quiet", "origin", commit)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="*", help="repositories; all by default")
    parser.add_argument("--manifest", type=Path, action="append", help="both of this folder by default")
    args = parser.parse_args()
    wanted = []
    for manifest in args.manifest or [manifests.BLOGS, manifests.HISTORIES]:
        for blog in manifests.blogs(manifest, []):
            wanted += [(blog.source.repo, place.repo, place.commit) for place in (blog.source, blog.built)]
        wanted += [(blog.repo, blog.repo, blog.commit) for blog in manifests.histories(manifest, [])]
    commits = sorted({(repo, commit) for name, repo, commit in wanted if not args.only or name in args.only})
    missing = [f"{repo} at {commit}" for repo, commit in commits if not fetch(repo, commit)]
    print(f"{len(commits) - len(missing)} of {len(commits)} commits are here", *missing, sep="\nmissing: ")
    sys.exit(bool(missing) or not commits)


if __name__ == "__main__":
    main()
