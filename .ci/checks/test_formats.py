"""Readers find in the RSS and the JSON Feed of real blogs what they find in the Atom."""

import calendar
import os
import sqlite3

import feedparser
import pytest
import reader
from conftest import PROJECT, SHARED

# Its own copy of feedparser needs a module that it does not install.
os.environ["READER_NO_VENDORED_FEEDPARSER"] = "1"

FEEDS = "[feed]\nlimit = 0\nrss = 'rss.xml'\njson = 'feed.json'\n"
# What each blog's own files leave unsaid.
BLOGS = {
    "hexo-site": "",
    "jekyll-docs": "",
    "jest": "generator = 'docusaurus'\nurl = 'https://jestjs.io'\ntitle = 'Jest'",
    "letsencrypt": "",
    "rust-blog": "title = 'Rust'",
    "twir": "generator = 'pelican'\nurl = 'https://this-week-in-rust.org'\ntitle = 'This Week in Rust'",
}


def by_feedparser(path):
    # Its own cleaning of HTML differs by format, and is not what is tested here.
    feed = feedparser.parse(path, sanitize_html=False, resolve_relative_uris=False)
    assert not feed.bozo, feed.bozo_exception
    return [
        {
            "id": entry.id,
            "link": entry.link,
            "title": entry.title,
            "published": calendar.timegm(entry.published_parsed),
            "authors": [author.name for author in entry.authors],
            "tags": [tag.term for tag in entry.get("tags", [])],
            "body": entry.content[0].value if "content" in entry else entry.get("summary", ""),
            "covers": [cover["url"] for cover in entry.get("media_content", [])],
            "enclosures": [(file.href, file.type, int(file.length)) for file in entry.enclosures],
        }
        for entry in feed.entries
    ]


def by_newsboat(blog, name):
    blog.put("../urls", f"file://{blog.root / 'public' / name}\n")
    blog.env["HOME"] = str(blog.root.parent)
    blog.run("newsboat", "-u", "../urls", "-c", f"../{name}.db", "-x", "reload")
    with sqlite3.connect(blog.root.parent / f"{name}.db") as cache:
        return cache.execute("select guid, url, title, content, enclosure_url from rss_item order by guid").fetchall()


def by_reader(blog):
    """The JSON Feed, through the parser of the `reader` package."""
    with reader.make_reader(":memory:", feed_root=str(blog.root / "public"), plugins=[]) as client:
        client.add_feed("feed.json")
        client.update_feed("feed.json")
        assert client.get_feed("feed.json").version == "json11"
        return {
            entry.id: {
                "link": entry.link,
                "title": entry.title,
                "published": entry.published.timestamp(),
                "body": entry.content[0].value.strip(),
                "enclosures": [(file.href, file.type, file.length) for file in entry.enclosures],
            }
            for entry in client.get_entries()
        }


def assert_formats_agree(blog):
    atom = by_feedparser(blog.root / "public/feed.atom")
    assert len(atom) == len(blog.entries()) > 0
    for in_rss, in_atom in zip(by_feedparser(blog.root / "public/rss.xml"), atom, strict=True):
        assert in_rss == in_atom

    items = by_newsboat(blog, "rss.xml")
    assert len(items) == len(atom)
    for in_rss, in_atom in zip(items, by_newsboat(blog, "feed.atom"), strict=True):
        assert in_rss == in_atom

    items = by_reader(blog)
    assert len(items) == len(atom)
    for in_atom in atom:
        in_json = items[in_atom["id"]]
        assert in_json == {key: in_atom[key] for key in in_json}
    return atom


@pytest.mark.shared
@pytest.mark.parametrize("name", BLOGS)
def test_a_real_blog_reads_alike_in_each_format(blog, name):
    blog.copy(SHARED / "blogs" / name)
    blog.put("atomgen.toml", f"author = 'Writer'\noutput = 'public'\n{BLOGS[name]}\n{FEEDS}").run("atomgen", "build")
    assert_formats_agree(blog)


def test_covers_and_enclosures_read_alike_in_each_format(blog):
    blog.copy(PROJECT / "example-site").configure(FEEDS).run("atomgen", "build")
    entries = assert_formats_agree(blog)
    assert any(entry["covers"] for entry in entries) and any(entry["enclosures"] for entry in entries)


def test_each_feed_that_hugo_wrote_is_replaced_at_its_address(blog):
    config = "baseURL = 'https://blog.example/'\ntitle = 'T'\n{}\n[languages.en]\n[languages.de]\ntitle = 'D'"
    tags = ["Green Tea", "C++", "déjà vu", "日本語", "a - b", "it's (odd)", "v1.2", "CI/CD", "two  spaces"]
    blog.put("content/notes/a.md", f"+++\ntitle = 'A'\ndate = 2024-03-01\ntags = {tags}\n+++\n")
    blog.put("content/notes/a.de.md", "+++\ntitle = 'B'\ndate = 2024-03-01\n+++\n")
    blog.put("hugo.toml", config.format("")).run("hugo", "--destination", "old")
    old = {path.relative_to(blog.root / "old") for path in (blog.root / "old/tags").glob("*/**/index.xml")}
    assert len(old) == len(tags)

    paths = "paths = { tag = 'tags/{slug}/index.xml', language = '{slug}/index.xml' }"
    named = "[[feeds]]\npath = 'notes/index.xml'\nfolders = ['content/notes']"
    blog.put("atomgen.toml", f"author = 'A'\n[feed]\nrss = 'index.xml'\nby = ['tag', 'language']\n{paths}\n{named}")
    assert "feed-overwritten" in blog.run("atomgen", "build")
    blog.run("hugo", "--destination", "clash")
    assert blog.read("clash/notes/index.xml") != blog.read("static/notes/index.xml")

    blog.put("hugo.toml", config.format("disableKinds = ['rss']")).run("atomgen", "build", "--strict")
    blog.run("hugo", "--destination", "new")
    for path in [*old, "index.xml", "notes/index.xml", "de/index.xml"]:
        assert (blog.root / "old" / path).exists()
        assert feedparser.parse(blog.root / "new" / path).feed.generator == "atomgen"
