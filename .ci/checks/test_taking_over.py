"""`adopt --built` on the feeds of the real generators, with newsboat as the subscriber."""

import json
import sqlite3
from contextlib import closing
from xml.etree import ElementTree

import feedparser
import pytest
from sites import GENERATORS, prose

POSTS = {"tides": 1, "knots": 2, "stars": 3}


def unread_in_newsboat(blog, feed):
    """Fetches the feed, and returns the titles that are new to its subscriber, who then reads them."""
    # newsboat keeps one item for a guid, so each feed has a subscriber of its own.
    cache = blog.root.parent / f"{str(feed.relative_to(blog.root)).replace('/', '-')}.db"
    blog.put("../urls", f"file://{feed}\n")
    blog.run("env", f"HOME={blog.root.parent}", "newsboat", "-u", "../urls", "-c", cache, "-x", "reload")
    with closing(sqlite3.connect(cache)) as items, items:
        return sorted(
            title for (title,) in items.execute("update rss_item set unread = 0 where unread returning title")
        )


def parsed(feed):
    """Each title's id, link and text, as a parser that is not ours reads them."""
    if feed.suffix == ".json":
        return {x["title"]: (x["id"], x["url"], x["content_html"]) for x in json.loads(feed.read_text())["items"]}
    ElementTree.parse(feed)
    found = feedparser.parse(feed)
    assert not found.bozo
    return {x.title: (x.id, x.link, x.content[0].value if "content" in x else x.summary) for x in found.entries}


@pytest.mark.parametrize("generator", GENERATORS.values(), ids=GENERATORS)
def test_subscribers_get_full_text_and_no_post_twice(blog, generator):
    feeds = [blog.root / generator.built / path for path in generator.feeds]
    url = "https://old.example"

    def assert_unread(titles):
        # newsboat does not read JSON Feed.
        for feed in (feed for feed in feeds if feed.suffix != ".json"):
            assert unread_in_newsboat(blog, feed) == titles, feed

    def publish(new_titles):
        blog.run("atomgen", "build")
        assert_unread(new_titles)
        for feed in feeds:
            items = parsed(feed)
            assert items.keys() == {*first[feed], *new_titles}
            assert all(items[title][0] == old_id for title, (old_id, _, _) in first[feed].items())
            for title, (_, link, text) in items.items():
                assert link.startswith(url) and prose(title.lower()) in text and f'href="{url}/"' in text, (feed, title)
        blog.run("atomgen", "build", "--check")

    generator.set_up(blog, url)
    for name, day in POSTS.items():
        generator.write(blog, name, day)
    generator.generate(blog)
    first = {feed: parsed(feed) for feed in feeds}
    assert_unread(["Knots", "Stars", "Tides"])

    blog.run("atomgen", "adopt", "--built", generator.built)
    publish([])

    (blog.root / generator.path("knots", 2)).rename(blog.root / generator.path("hitches", 2))
    generator.generate(blog)
    # The generator alone would repeat the post, so these checks can fail.
    assert parsed(feeds[0])["Knots"][0] != first[feeds[0]]["Knots"][0]
    publish([])
    assert "hitches" in parsed(feeds[0])["Knots"][1]

    url = "https://new.example"
    generator.set_up(blog, url)
    # A generator whose configuration is code may have left `adopt` to write the address down.
    blog.put("atomgen.toml", blog.read("atomgen.toml").replace("https://old.example", url))
    generator.generate(blog)
    publish([])

    generator.write(blog, "sails", 4)
    generator.generate(blog)
    publish(["Sails"])
