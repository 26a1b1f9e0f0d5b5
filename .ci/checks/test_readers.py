"""Real feed readers, the RFC's schema, and the W3C validator's verdicts."""

import sqlite3
import time

import feedparser
import pytest
from conftest import PROJECT, SHARED

NEWEST = [
    ("The height of a tree, from its shadow", "shadow", "2024-06-20 23:00", "make a tree of <strong>15 m</strong>"),
    ("Tuning by beats", "tuning-by-beats", "2024-05-18 23:00", "https://example.org/notes/2024/tuning-by-beats/beats"),
    ("Flash, count & divide by three", "thunder", "2024-03-30 21:15", "-&gt; float"),
]


def assert_shows_the_example(shown):
    assert len(shown) == len(NEWEST)
    for (title, link, date, text), (own_title, slug, own_date, words) in zip(shown, NEWEST, strict=True):
        assert (title, link) == (own_title, f"https://example.org/notes/2024/{slug}/")
        assert time.strftime("%Y-%m-%d %H:%M", date) == own_date
        assert words in text


def newsboat(blog, feed):
    """Fetches the feed, and returns every item in the reader's cache."""
    blog.put("../urls", f"file://{blog.root / feed}\n")
    blog.env["HOME"] = str(blog.root.parent)
    blog.run("newsboat", "-u", "../urls", "-c", "../cache.db", "-x", "reload")
    with sqlite3.connect(blog.root.parent / "cache.db") as cache:
        return cache.execute("select title, url, pubDate, content from rss_item order by pubDate desc").fetchall()


def test_feedparser_shows_the_example(example):
    feed = feedparser.parse(example.root / "public/feed.atom")
    assert not feed.bozo and feed.feed.title == "Small measurements"
    assert_shows_the_example([(e.title, e.link, e.published_parsed, e.content[0].value) for e in feed.entries])
    assert feed.entries[1].enclosures[0].length == "16044"


def test_newsboat_shows_the_example(example):
    items = newsboat(example, "public/feed.atom")
    assert_shows_the_example([(title, link, time.gmtime(date), text) for title, link, date, text in items])


def test_feedparser_follows_a_translated_post_to_its_own_page(blog):
    blog.configure("language = 'en'\npermalink = '/{slug}/'").post("en", front="translationKey: k")
    blog.post("de", front="translationKey: k\nlang: de").run("atomgen", "build")
    for entry in feedparser.parse(blog.root / "public/feed.atom").entries:
        assert entry.link == f"https://blog.example/{entry.title}/"


def test_newsboat_sees_nothing_new_after_a_switch_a_rename_and_a_new_domain(blog):
    config = "title: T\nauthor: A\nplugins: [jekyll-feed]\ncollections: {posts: {permalink: '/:year/:title.html'}}\n"
    blog.put("_config.yml", f"url: https://old.example\n{config}")
    for day in range(10, 24):
        words = " ".join(f"word{number * day}" for number in range(80))
        blog.put(f"_posts/2024-01-{day}-post-{day}.md", f"---\ntitle: Post {day}\n---\n{words}\n")
    # The subscriber has all fourteen, although the last feed holds only ten.
    blog.put("all.yml", "feed: {posts_limit: 99}").run("jekyll", "build", "--config", "_config.yml,all.yml")
    assert len(newsboat(blog, "_site/feed.xml")) == 14
    blog.run("jekyll", "build")
    blog.run("atomgen", "adopt", "_site/feed.xml")
    blog.put("atomgen.toml", "[feed]\npath = 'feed.xml'")

    def items_after_publishing():
        blog.run("atomgen", "build")
        blog.run("jekyll", "build")
        assert "<generator>atomgen" in blog.read("_site/feed.xml")
        return len(newsboat(blog, "_site/feed.xml"))

    assert items_after_publishing() == 14
    (blog.root / "_posts/2024-01-20-post-20.md").rename(blog.root / "_posts/2024-01-20-renamed.md")
    assert items_after_publishing() == 14
    blog.put("_config.yml", f"url: https://new.example\n{config}")
    assert items_after_publishing() == 14
    # Without the lock the reader does see a flood, so the count above could have failed.
    (blog.root / "atomgen.lock").unlink()
    assert items_after_publishing() == 28


@pytest.mark.shared
def test_the_example_site_is_valid_by_the_schema(example):
    documents = list((example.root / "public").rglob("*.atom"))
    assert len(documents) == len(list((PROJECT / "tests/golden").rglob("*.atom")))
    example.run("jing", "-c", SHARED / "specs/atom.rnc", *documents)


@pytest.mark.shared
def test_the_docs_list_every_disagreement_with_the_w3c_validator(blog):
    suite = SHARED / "w3c-atom-tests"
    differing = []
    for line in (suite / "verdicts.tsv").read_text().splitlines()[1:]:
        name, verdict, *_ = line.split("\t")
        blog.run("atomgen", "validate", suite / name, code=None)
        if ["valid", "invalid"][blog.code] != verdict:
            differing.append(name)
    docs = (PROJECT / "docs/commands.md").read_text()
    assert [name for name in differing if f"`{name}`" not in docs] == []
