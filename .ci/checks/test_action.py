"""The GitHub Action's script, with a runner's environment and a server on loopback."""

import hashlib
import re

import pytest
from conftest import PROJECT
from runner import ACTION, DIST, run_action, serving


@pytest.fixture
def live():
    with serving() as server:
        server.feed = f"{server.url}/feed.atom"
        yield server


def test_it_builds_a_site_in_a_folder_and_runs_no_input_as_code(blog):
    folder = "-$(touch pwned) x"
    blog.put(f"{folder}/atomgen.toml", "url = 'https://blog.example'\ntitle = 'T'\nauthor = 'A'")
    blog.put(f"{folder}/posts/2024-01-01-a.md", "# A\n{% mystery %}").run("git", "init")
    log, outputs = run_action(blog, folder=folder, output="`touch pwned`")
    assert re.fullmatch(r"[0-9a-f]{64}", outputs.pop("key")) and outputs.pop("compile") == "true"
    feed, url = f"{folder}/`touch pwned`/feed.atom", "https://blog.example/"
    subscribed = {"url": url, "subscribed-feed": feed, "subscribed-url": f"{url}feed.atom"}
    assert outputs == {"feed": feed, "entries": "1", "changed": "true"} | subscribed
    assert outputs.keys() == ACTION["outputs"].keys() and not list(blog.root.rglob("pwned"))
    assert f"::warning file={folder}/posts/2024-01-01-a.md,line=2," in log and "lock-not-committed" in log
    assert f"::{folder}/posts/2024-01-01-a.md:2:1: " in log
    assert "1 entry" in blog.read("../temp/summary")
    run_action(blog, code=1, folder=folder, strict="true")
    run_action(blog, code=1, folder=folder, check="true")
    assert "true or false" in run_action(blog, code=1, folder=folder, check="maybe")[0]


def test_it_takes_links_from_the_built_site_and_writes_the_feed_there(blog):
    text = "The tide came in and went out again, as it does twice a day."
    blog.put("atomgen.toml", "url = 'https://blog.example'\ntitle = 'T'\nauthor = 'A'").post("tide", text)
    assert "generator first" in run_action(blog, code=1, built="dist")[0]
    blog.put("dist/17.html", f"<title>tide</title><p>{text}")
    assert run_action(blog, built="dist")[1]["feed"].endswith("dist/feed.atom")
    assert 'href="https://blog.example/17.html"' in blog.read("dist/feed.atom")


def test_it_stops_a_flood_but_not_a_first_publication(blog, live):
    blog.configure().post("a")
    assert "no live feed yet" in run_action(blog, live_feed=live.feed)[0]
    feed = blog.read("public/feed.atom")
    live.answers["/feed.atom"] = (200, feed)
    assert "1 new" in run_action(blog.post("b", "More."), live_feed=live.feed)[0]
    live.answers["/feed.atom"] = (200, feed.replace(":posts/a<", ":other\n::error::injected<"))
    log, _ = run_action(blog, code=1, live_feed=live.feed)
    assert "repeated: a" in log and "\n::error::injected" not in log
    live.answers["/feed.atom"] = (403, "")
    assert "HTTP 403" in run_action(blog, code=1, live_feed=live.feed)[0]


def test_the_guard_learns_the_feeds_path_from_the_build(blog, live):
    blog.configure("[feed]\npath = 'news/all posts.xml'", url=live.url).post("a").run("atomgen", "build")
    flooding = blog.read("public/news/all posts.xml").replace(":posts/a<", ":other<")
    live.answers["/news/all%20posts.xml"] = (200, flooding)
    # The last is what workflows have that were written before the feed moved.
    for given in ({"guard": "true"}, {"live_site": live.url}, {"live_feed": live.feed}):
        assert "repeated: a" in run_action(blog, code=1, **given)[0]


def test_the_guard_warns_where_it_cannot_do_its_work(blog, live):
    live.answers["/"] = (200, "<title>Home</title>")
    log, _ = run_action(blog.configure().post("a"), live_site=live.url)
    assert "::warning title=atomgen::the site has been published before" in log
    assert "::warning title=atomgen::the feed links to https://blog.example/" in log
    make_key = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=reader -keyout ../key.pem -out reader.pem"
    blog.run(*make_key.split())
    live.answers["/feed.atom"] = (200, blog.read("public/feed.atom"))
    log, _ = run_action(blog.configure("[encrypt]\nrecipients = ['reader.pem']"), live_feed=live.feed)
    assert "::warning title=atomgen::the feed is encrypted" in log


@pytest.mark.parametrize(
    "page",
    [
        "<!DOCTYPE html>\n<title>Not found</title>",
        "\ufeff\n<!-- app -->\n<HTML lang=en><p>Hello",
        '<?xml version="1.0"?><html xmlns="http://www.w3.org/1999/xhtml"/>',
    ],
)
def test_it_tells_a_fallback_page_from_a_broken_feed(blog, live, page):
    live.answers["/feed.atom"] = (200, page)
    log, _ = run_action(blog.configure().post("a"), code=1, live_feed=live.feed)
    assert "a web page and no feed" in log and "XML" not in log
    live.answers["/feed.atom"] = (200, "<rss><channel><item><description><![CDATA[<html>")
    assert "a web page" not in run_action(blog, code=1, live_feed=live.feed)[0]


def test_it_takes_the_binary_of_its_release_if_the_checksum_is_right(blog, live, tmp_path):
    def action_at(ref):
        folder = tmp_path / "_actions/owner/atomgen" / ref
        folder.parent.mkdir(parents=True, exist_ok=True)
        folder.symlink_to(PROJECT)
        return folder

    name, commit = "atomgen-x86_64-unknown-linux-gnu.tar.gz", "ab" * 20
    archive, files = next(DIST.glob("*.tar.gz")).read_bytes(), "/owner/atomgen/releases/download/v1.2.3"
    live.answers[f"{files}/{name}"] = (200, archive)
    live.answers[f"{files}/SHA256SUMS"] = (200, f"{hashlib.sha256(archive).hexdigest()}  {name}\n")
    tag = f"{'cd' * 20}\trefs/tags/v1.2.3\n{commit}\trefs/tags/v1.2.3^{{}}\n"
    live.answers["/owner/atomgen/info/refs"] = (200, tag)
    blog.configure().post("a").env["GITHUB_SERVER_URL"] = live.url

    released = action_at("v1.2.3")
    for action in (released, action_at(commit)):
        _, outputs = run_action(blog, action=action)
        assert "compile" not in outputs and outputs["entries"] == "1"
    for ref in ("main", "v9.9.9", "ef" * 20):
        assert run_action(blog, action=action_at(ref))[1]["compile"] == "true"

    live.answers[f"{files}/{name}"] = (200, archive + b"\0")
    assert "checksum" in run_action(blog, code=1, action=released)[0]
    del live.answers[f"{files}/SHA256SUMS"]
    assert "checksums could not" in run_action(blog, code=1, action=released)[0]
    assert not (tmp_path / "temp/atomgen").exists()
