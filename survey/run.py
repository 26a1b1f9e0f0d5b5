#!/usr/bin/env python3
"""Compare atomgen's entries with the pages that real blogs published.

A page is right if an entry links to it, and has its text and pictures and little else.
"""

import argparse
import os
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from statistics import mean
from xml.etree import ElementTree

import manifests
import snapshots
from manifests import Blog
from pages import Body, entry_body, local_path, page_key, published_pages, words_of
from product import atomgen, records

ATOM = "{http://www.w3.org/2005/Atom}"
MODES = {
    "source": "without the built site, as in a hook",
    "built": "with `--built`, `url`, `title` and `author`",
    "bare": "with `--built` alone",
}
# An entry may lack this many words and this share of the page's, and add twice as many.
SPARE_WORDS, SPARE_PERCENT = 5, 2
WORDS_PER_EMBED = 10  # An embed rightly becomes a link.


@dataclass
class Verdict:
    page: str
    faults: dict[str, str]  # Each kind, with an example.
    warned: bool


def faults(page: Body, entry: Body, title: str, url: str, files: set[str]) -> Iterator[tuple[str, str]]:
    slack = SPARE_WORDS + page.words.total() * SPARE_PERCENT // 100
    lost, added = page.words - entry.words - words_of(title), entry.words - page.words
    if lost.total() > slack:
        yield "text lost", f"{lost.total()} words: {' '.join(list(lost)[:6])}"
    if added.total() > 2 * slack + WORDS_PER_EMBED * page.embeds:
        yield "text added", f"{added.total()} words: {' '.join(list(added)[:6])}"
    if leaked := entry.syntax - page.syntax:
        yield "syntax leaked", " ".join(leaked)
    shown = {picture.lower() for picture in page.pictures}
    if dead := [x for x in entry.pictures if x.lower() not in shown and local_path(x, url) not in (None, *files)]:
        yield "pictures dead", dead[0]
    if (missing := len(set(page.pictures)) - len(set(entry.pictures))) > 0:
        yield "pictures missing", str(missing)


def close_faults(page: Body, entry: Body) -> Iterator[tuple[str, str]]:
    if page.raw_formulas and entry.raw_formulas > page.raw_formulas // 10:
        yield "formulas raw", str(entry.raw_formulas)
    if entry.ticks < page.ticks:
        yield "ticks lost", str(page.ticks - entry.ticks)


def entries_by_page(feed: Path, url: str) -> Iterator[tuple[str, ElementTree.Element]]:
    for entry in ElementTree.parse(feed).getroot().iter(ATOM + "entry"):
        link = next((x.get("href", "") for x in entry.findall(ATOM + "link") if x.get("rel") == "alternate"), "")
        yield page_key(local_path(link, url) or ""), entry


def survey(blog: Blog, binary: str, mode: str, scratch: Path, *, closely: bool) -> tuple[list[Verdict], int]:
    """A verdict for each published page, and the number of entries that link to none of them."""
    site = scratch / "site"
    built = scratch / "built" if mode == "source" else site / "_built"
    snapshots.check_out_source(blog, site)
    files = snapshots.check_out(blog.built, built)
    if mode != "source":
        snapshots.as_deployed(built, files, blog.url)
    pages = published_pages(blog, built, files)

    facts = "" if mode == "bare" else f'url = "{blog.url}"\ntitle = "T"\nauthor = "W"\n'
    (site / "atomgen.toml").write_text(facts + 'output = "_feed"\n[feed]\nlimit = 0\n')
    report = atomgen(binary, site, "build", *([] if mode == "source" else ["--built", "_built"]))
    if not report.ok or report.feed is None:
        error = report.of_severity("error")[0]
        return [Verdict(name, {"build refused": f"{error.file}: {error.message}"}, True) for name in pages], 0

    file_of = {record.id: record.file for record in records(site)}
    warned = {found.file for found in report.of_severity("warning")}
    entries = list(entries_by_page(site / report.feed, blog.url))
    others = {file_of[entry.findtext(ATOM + "id", "")] for key, entry in entries if key not in pages}
    # A warning about the site answers for every missing page. One about a post without a page answers for one.
    unplaced = others | report.left_out
    is_site_warned, excuses = bool(warned - unplaced - set(file_of.values())), len(warned & unplaced)
    verdicts, entry_at = [], dict(entries)
    for name, page in pages.items():
        if name not in entry_at:
            verdicts.append(Verdict(name, {"link wrong": "no entry links here"}, is_site_warned or excuses > 0))
            excuses -= 1
            continue
        entry = entry_at[name]
        body = entry_body(entry.findtext(ATOM + "content", ""), blog.url)
        found = dict(faults(page, body, entry.findtext(ATOM + "title", ""), blog.url, files))
        if closely:
            found.update(close_faults(page, body))
        verdicts.append(Verdict(name, found, file_of[entry.findtext(ATOM + "id", "")] in warned))
    return verdicts, len(others)


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("binary", type=os.path.abspath)
    add("mode", choices=MODES, help="; ".join(f"{name}: {text}" for name, text in MODES.items()))
    add("only", nargs="*", help="repositories or generators; all by default")
    add("--manifest", type=Path, default=manifests.BLOGS)
    add("--closely", action="store_true", help="count raw TeX and lost ticks too")
    add("--why", type=int, default=0, metavar="N", help="show the faults of N pages for each blog")
    add("--keep", type=Path, metavar="DIR", help="leave the sites in this new folder")
    add("--right", type=float, default=0, metavar="PERCENT", help="fail below this share of right pages")
    add("--silent", type=float, default=100, metavar="PERCENT", help="fail above this share of silently wrong ones")
    add("--alarms", type=float, default=100, metavar="PERCENT", help="fail above this share of needless warnings")
    return parser.parse_args()


def main() -> None:
    args = arguments()
    right, silent, alarms = [], [], []
    for blog in manifests.blogs(args.manifest, args.only):
        with tempfile.TemporaryDirectory() as scratch:
            folder = args.keep.resolve() / blog.source.repo if args.keep else Path(scratch)
            verdicts, others = survey(blog, args.binary, args.mode, folder, closely=args.closely)
        count, wrong = len(verdicts), [x for x in verdicts if x.faults]
        unwarned = sum(not x.warned for x in wrong)
        right.append(100 - 100 * len(wrong) / count)
        silent.append(100 * unwarned / count)
        alarms.append(100 * sum(x.warned and not x.faults for x in verdicts) / count)
        kinds = Counter(kind for x in wrong for kind in x.faults)
        print(
            f"{blog.source.repo:46} {blog.generator:11} {count - len(wrong):4} of {count:4} right, "
            f"{unwarned:4} silently wrong, {others:3} other entries  {dict(kinds) or ''}",
            flush=True,
        )
        for x in wrong[: args.why]:
            print(f"    {x.page}: {x.faults}{'' if x.warned else ' SILENT'}")
    print(
        f"{args.mode}: {mean(right):.1f}% of pages right, {mean(silent):.1f}% silently wrong, "
        f"{mean(alarms):.1f}% right but warned of (mean of {len(right)} blogs); "
        f"{sum(share >= 95 for share in right)} blogs at 95% or more"
    )
    sys.exit(mean(right) < args.right or mean(silent) > args.silent or mean(alarms) > args.alarms)


if __name__ == "__main__":
    main()
