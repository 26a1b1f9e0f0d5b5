"""The blogs' repositories, which lie in $SNAPSHOTS/OWNER+NAME/repo. None of their code is run."""

import collections
import os
import re
import subprocess
import urllib.parse
from pathlib import Path

from manifests import Blog, Place

MEDIA = re.compile(r"\.(png|jpe?g|gif|webp|avif|mp[34]|webm|mov|pdf|zip|woff2?|ttf|eot|otf|psd|wasm)$", re.IGNORECASE)
LOCAL = re.compile(rb"https?://(localhost|127\.0\.0\.1|0\.0\.0\.0)(:\d+)?")


def folder_of(repo: str) -> Path:
    default = Path(__file__).resolve().parents[1] / "target/snapshots"
    return Path(os.environ.get("SNAPSHOTS", default), repo.replace("/", "+"), "repo")


def git(repo: str, *words: str, stdin: bytes | None = None) -> bytes:
    folder = folder_of(repo)
    if not folder.is_dir():
        raise SystemExit(f"{folder} is missing: run survey/fetch.py first")
    return subprocess.run(["git", "-C", folder, *words], input=stdin, capture_output=True, check=True).stdout


def check_out_source(blog: Blog, target: Path) -> None:
    """Leaves out the built site where it was committed inside the source."""
    source, built = blog.source, blog.built
    is_inside = built.folder and (built.repo, built.commit) == (source.repo, source.commit)
    check_out(source, target, os.path.relpath(built.folder, source.folder or ".") if is_inside else None)


def check_out(place: Place, target: Path, without: str | None = None) -> set[str]:
    """Writes a folder of a commit, with media as empty files, and returns the paths."""
    blobs = {}
    listing = git(place.repo, "ls-tree", "-rz", f"{place.commit}:{place.folder}").decode(errors="replace")
    for row in listing.split("\0")[:-1]:
        head, name = row.split("\t", 1)
        is_plain_file = head.startswith("100") and ".." not in name.split("/")
        if is_plain_file and not (without and name.startswith(without + "/")):
            blobs[name] = head.split()[2]
            (target / name).parent.mkdir(parents=True, exist_ok=True)
            (target / name).touch()
    wanted = [name for name in blobs if not MEDIA.search(name)]
    data = git(place.repo, "cat-file", "--batch", stdin="".join(blobs[name] + "\n" for name in wanted).encode())
    at = 0
    for name in wanted:
        start = data.index(b"\n", at) + 1
        if data[at:start].endswith(b"missing\n"):
            at = start
        else:
            end = start + int(data[at:start].split()[2])
            (target / name).write_bytes(data[start:end])
            at = end + 1
    return set(blobs)


def as_deployed(built: Path, files: set[str], url: str) -> None:
    """Puts the site's own host into a site that was committed as its local server built it."""
    parts = urllib.parse.urlsplit(url)
    origin = f"{parts.scheme}://{parts.netloc}".encode()
    texts = {name: (built / name).read_bytes() for name in files if re.search(r"\.(html|xml|atom|rss|json|txt)$", name)}
    hosts = collections.Counter(found[0] for text in texts.values() for found in LOCAL.finditer(text))
    for host, count in hosts.most_common(1):
        if count >= sum(name.endswith(".html") for name in texts):
            for name, text in texts.items():
                (built / name).write_bytes(text.replace(host, origin))
