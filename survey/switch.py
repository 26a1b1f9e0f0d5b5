#!/usr/bin/env python3
"""Take over the feeds of real blogs, and compare what their subscribers get before and after.

Each blog starts with no atomgen.toml, and gets `url`, `title` or `author` only if an error asks for it. A switch is
clean if the main feed was edited, no feed repeats, loses or reorders an item or comes out ill-formed, and nine in ten
of the newest posts link to their page and have its text. That must hold again after a move to another domain.
"""

import argparse
import json
import os
import re
import shutil
import sys
import tempfile
import urllib.parse
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from statistics import mean

import manifests
import snapshots
from feeds import Feed, Item, feeds_of, read_feed
from manifests import Blog
from pages import Body, entry_body, local_path, page_key, published_pages, words_of
from product import atomgen

BUILT = "_built"
MOVED = "moved.example"
NEWEST = 10  # Half of the default `limit`, so that ties and other dates do not matter.
ENOUGH_WORDS = 0.8  # Of a page's. This tells a body from a summary; run.py judges bodies closely.
SPARE_WORDS = 5
ENOUGH_ITEMS = 0.9  # Leaves room for a post that atomgen rightly withholds.


@dataclass
class Outcome:
    asked: list[str]
    faults: list[str] = field(default_factory=list)  # The switch is clean if there are none.
    warnings: int = 0


@dataclass
class Site:
    """A blog's source in `root`, and what its generator wrote."""

    root: Path
    url: str
    feeds: dict[str, Feed]
    pages: dict[str, Body]


def answer_errors(binary: str, site: Site) -> list[str]:
    """Writes the settings that the errors of a build ask for, and returns their keys."""
    known, asked = {"url": site.url, "title": "T", "author": "W"}, list[str]()
    while True:
        report = atomgen(binary, site.root, "build", "--built", BUILT, "--check")
        said = " ".join(f"{found.message} {found.help}" for found in report.of_severity("error"))
        wanted = [key for key in known if key not in asked and re.search(rf"`{key}`|\b{key} = ", said)]
        if not wanted:
            return asked
        asked += wanted
        (site.root / "atomgen.toml").write_text("".join(f"{key} = {json.dumps(known[key])}\n" for key in asked))


def page_at(link: str, url: str) -> str | None:
    """None for another host, as in a feed that an earlier build left behind."""
    path = local_path(urllib.parse.urljoin(url, link), url)
    return path and page_key(path)


def page_meant(item: Item, url: str) -> str | None:
    """Some generators' links have a mangled scheme, or none."""
    host = re.escape(urllib.parse.urlsplit(url).netloc)
    return page_at(re.sub(rf"(?i)^(https?%3A//)?(?={host})", "//", item.link), url)


def has_text(item: Item, page: Body, url: str) -> bool:
    lost = page.words - entry_body(item.body, url).words - words_of(item.title)
    return lost.total() <= SPARE_WORDS + (1 - ENOUGH_WORDS) * page.words.total()


def move(site: Site) -> str:
    """Gives the site another domain, in links with a scheme or without and in `tag:` ids. Returns its new address."""
    host, config, built = urllib.parse.urlsplit(site.url).netloc, site.root / "atomgen.toml", site.root / BUILT
    mention = re.compile(rf"""(?i)(//|tag:|[">](?={re.escape(host)}/)){re.escape(host)}""".encode())
    for path in built.rglob("*"):
        if path.is_file() and re.search(r"\.(html|xml|atom|rss|json)$", path.name):
            path.write_bytes(mention.sub(rb"\1" + MOVED.encode(), path.read_bytes()))
    if (built / "CNAME").is_file():
        (built / "CNAME").write_text(MOVED)
    url = site.url.replace(host, MOVED)
    without_url = re.sub(r"(?m)\A((?:[^\[\n].*\n|\n)*?)url *=.*\n", r"\1", config.read_text())
    config.write_text(f"url = {json.dumps(url)}\n{without_url}")
    return url


def id_faults(old: Feed, new: Feed) -> Iterator[str]:
    was, now = (list(dict.fromkeys(item.id for item in feed.items)) for feed in (old, new))
    yield from (f"repeats {id}" for id in sorted(set(now) - set(was)))
    yield from (f"loses {id}" for id in sorted(set(was) - set(now)))
    if set(was) == set(now) and was != now:
        yield "is in another order"


def newest_posts(site: Site, old: Feed, new: Feed, url: str) -> Iterator[tuple[str, bool]]:
    """For each post among the feed's newest items, its page and whether its item links there and has that text."""
    by_id = {item.id: item for item in new.items}
    for was in sorted(old.items, key=lambda item: -item.published)[:NEWEST]:
        page, now = page_meant(was, site.url), by_id.get(was.id)
        if page is not None and page in site.pages:
            yield page, now is not None and page_at(now.link, url) == page and has_text(now, site.pages[page], url)


def build_faults(binary: str, site: Site, url: str, outcome: Outcome) -> Iterator[str]:
    """Builds the site, which is now at `url`, and compares its feeds with the generator's first ones."""
    built = site.root / BUILT
    before = {path: (built / path).read_bytes() for path in site.feeds}
    report = atomgen(binary, site.root, "build")
    if not report.ok:
        yield f"build refused: {report.of_severity('error')[0].message}"
        return
    outcome.warnings += len(report.of_severity("warning"))
    with_posts = [x for x, old in site.feeds.items() if any(page_meant(y, site.url) in site.pages for y in old.items)]
    main = [*with_posts, *site.feeds][0]
    posts: list[tuple[str, bool]] = []
    for path, old in site.feeds.items():
        new = read_feed(built / path)
        is_edited = bool(new.items) and (built / path).read_bytes() != before[path]
        if path == main and not is_edited:
            yield f"{path} is still the generator's"
        if is_edited and not (new.is_well_formed and new.format == old.format):
            yield f"{path} is ill-formed or in another format"
        yield from (f"{path} {fault}" for fault in id_faults(old, new))
        posts += newest_posts(site, old, new, url)
    lacking = [page for page, is_whole in posts if not is_whole]
    if len(posts) - len(lacking) < ENOUGH_ITEMS * len(posts):
        yield f"{len(lacking)} of {len(posts)} items lack their link or text, such as {lacking[0]}"


def switch(blog: Blog, binary: str, scratch: Path) -> Outcome | None:
    """None if the blog has no feed."""
    root, original = scratch / "site", scratch / "original"
    files = snapshots.check_out(blog.built, original)
    snapshots.as_deployed(original, files, blog.url)
    site = Site(root, blog.url, feeds_of(original, files, blog.url), published_pages(blog, original, files))
    if not site.feeds:
        return None

    def generate() -> None:
        shutil.rmtree(root / BUILT, ignore_errors=True)
        shutil.copytree(original, root / BUILT)

    snapshots.check_out_source(blog, root)
    generate()
    outcome = Outcome(answer_errors(binary, site))
    report = atomgen(binary, root, "adopt", "--built", BUILT)
    if not report.ok:
        outcome.faults.append(f"adopt refused: {report.of_severity('error')[0].message}")
        return outcome
    generate()
    outcome.faults += [f"at the switch, {x}" for x in build_faults(binary, site, blog.url, outcome)]
    generate()
    outcome.faults += [f"after the move, {x}" for x in build_faults(binary, site, move(site), outcome)]
    return outcome


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    add = parser.add_argument
    add("binary", type=os.path.abspath)
    add("only", nargs="*", help="repositories or generators; all by default")
    add("--manifest", type=Path, default=manifests.BLOGS)
    add("--why", type=int, default=1, metavar="N", help="show N faults for each blog")
    add("--keep", type=Path, metavar="DIR", help="leave the sites in this new folder")
    add("--clean", type=float, default=0, metavar="PERCENT", help="fail below this share of clean switches")
    args = parser.parse_args()
    outcomes = []
    for blog in manifests.blogs(args.manifest, args.only):
        with tempfile.TemporaryDirectory() as scratch:
            outcome = switch(blog, args.binary, args.keep.resolve() / blog.source.repo if args.keep else Path(scratch))
        name = f"{blog.source.repo:42} {blog.generator:11}"
        if outcome is None:
            print(name, "has no feed", flush=True)
            continue
        outcomes.append(outcome)
        verdict, asked = "FAULT" if outcome.faults else "clean", ", ".join(outcome.asked) or "nothing"
        print(f"{name} {verdict}; asked for {asked}; {outcome.warnings} warnings", flush=True)
        for fault in outcome.faults[: args.why]:
            print(f"    {fault}")
    if not outcomes:
        sys.exit("none of these blogs has a feed")
    clean = 100 * mean(not x.faults for x in outcomes)
    print(f"{clean:.1f}% of {len(outcomes)} switches clean; {sum(not x.asked for x in outcomes)} needed no setting")
    sys.exit(clean < args.clean)


if __name__ == "__main__":
    main()
