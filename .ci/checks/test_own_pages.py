"""A blog without a generator, from an empty folder to a server where a browser and newsboat follow every link."""

import functools
import http.server
import re
import shutil
import sqlite3
import threading
import time
import urllib.request
from urllib.parse import quote, urldefrag

import lxml.html
import pytest
from conftest import PROJECT
from playwright.sync_api import sync_playwright
from runner import run_workflow

TIDES = PROJECT / "example-site/posts/2024-02-11-why-two-tides/bulges.svg"
BEATS = PROJECT / "example-site/posts/2024-05-19-tuning-by-beats/beats.wav"
ADDRESSES = "[...document.querySelectorAll('[href], [src]')].map(element => element.href || element.src)"
BRIGHTNESS = (
    "(name) => getComputedStyle(document.body)[name].match(/\\d+/g).slice(0, 3).reduce((a, b) => a + +b, 0) / 3"
)


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"), args=["--no-proxy-server"])


@pytest.fixture
def host(tmp_path):
    """A server of an empty folder, and that folder."""
    folder = tmp_path / "host"
    folder.mkdir()
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=folder)
    server = http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    yield f"http://127.0.0.1:{server.server_port}", folder
    server.shutdown()


def fetch(address):
    """Raises unless the server has it."""
    return urllib.request.build_opener(urllib.request.ProxyHandler({})).open(address).read()


def crawl(browser, start, top):
    """Opens each page below `top` that can be reached, and returns the addresses below it that the pages hold."""
    page, pages, found = browser.new_page(), [start], {start}
    for address in pages:
        assert page.goto(address).ok, address
        assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)"), address
        for link, fragment in map(urldefrag, page.evaluate(ADDRESSES)):
            if link == address and fragment:
                assert page.evaluate("id => document.getElementById(id) !== null", fragment), fragment
            if link.startswith(top) and link not in found:
                found.add(link)
                if link.endswith(("/", ".html")):
                    pages.append(link)
    return found


def write(blog, title, body, front=""):
    """Starts a draft with `new`, and finishes it. Returns its file's name."""
    name = re.search(r"posts/(\S+\.md)", blog.run("atomgen", "new", title))[1]
    draft = blog.read(f"posts/{name}")
    blog.put(f"posts/{name}", draft.replace("draft: true\n", front).replace("Write here.", body))
    return name


@pytest.mark.parametrize("ignored", ["", "public"], ids=["output committed", "output ignored"])
def test_from_an_empty_folder_to_a_site_without_a_dead_link(blog, browser, host, ignored):
    origin, served = host
    url = f"{origin}/notes/"
    blog.run("sh", "-c", "git init --bare ../remote && git clone ../remote .")
    basics = ["--url", url, "--title", "Notes", "--author", "A. Writer"]
    said = blog.run("atomgen", "init", "--workflow", "--action", "owner/atomgen@v1", *basics)
    assert "write_pages" in said and "warning" not in said
    blog.run("actionlint")
    blog.put(".gitignore", ignored).run("atomgen", "hook", "install")

    blog.put("posts/two bulges.svg", TIDES.read_text()).put("static/about/index.html", "<a href='../'>Home</a>")
    shutil.copyfile(BEATS, blog.root / "posts/beats.wav")
    first = write(blog, "Marées", "![Two bulges](<two bulges.svg>)[^1]\n\n[^1]: [About us](../../../../about/).")
    write(blog, "Beats", f"As with [the tides]({first}).", "atom: {enclosures: [beats.wav]}\n")
    blog.run("atomgen", "new", "Unfinished")
    assert "warning" not in blog.run("sh", "-c", "git add --all && git commit -m Write && git push -u origin HEAD")

    # The runner has only what was pushed.
    blog.run("git", "clean", "-dxf")
    log, published = run_workflow(blog, origin, "/notes")
    assert "::warning" not in log and blog.run("git", "status", "--porcelain") == ""
    shutil.copytree(published, served / "notes")

    found = crawl(browser, url, origin)
    assert all(fetch(address) for address in found)
    names = {address.rstrip("/").rsplit("/", 1)[1] for address in found}
    assert {"about", "beats", "beats.wav", "two%20bulges.svg", "feed.atom", "beats.atom"} <= names
    assert b"Unfinished" not in fetch(url)

    blog.env["HOME"] = str(blog.root.parent)
    blog.put("../urls", f"{url}feed.atom\n").run("newsboat", "-u", "../urls", "-c", "../cache.db", "-x", "reload")
    with sqlite3.connect(blog.root.parent / "cache.db") as cache:
        items = cache.execute("select title, url, enclosure_url, content from rss_item").fetchall()
    assert len(items) == 2
    followed = []
    for title, link, enclosure, content in items:
        assert title in fetch(quote(link, safe="%/:")).decode()
        followed += [enclosure, *(address for _, _, address, _ in lxml.html.fromstring(content).iterlinks())]
    followed = [address for address in followed if address and not address.startswith("#")]
    assert len(followed) == 4 and all(fetch(quote(address, safe="%/:")) for address in followed)


def test_the_drafts_can_be_looked_at_without_a_server(example, browser):
    example.run("atomgen", "build", "--drafts", "--output", ".atomgen/site")
    folder = example.root / ".atomgen/site"
    found = crawl(browser, (folder / "index.html").as_uri(), folder.as_uri())
    for name in ("2024/rain/index.html", "2024/why-two-tides/bulges.svg", "feed.html"):
        assert (folder / name).as_uri() in found


@pytest.mark.parametrize(("scheme", "width"), [("light", 1100), ("dark", 360)])
def test_the_pages_fit_and_are_legible(example, browser, scheme, width):
    """Screenshots go to target/screenshots."""
    wide = "long" * 40 + "\n\n```\n" + "wide " * 60 + "\n```\n\n" + "| wide " * 30 + "|\n" + "|-" * 30 + "|"
    example.put("posts/2024-08-01-wide.md", f"---\ntitle: <script>{'long' * 20}</script>\n---\n{wide}")
    example.run("atomgen", "build")
    page = browser.new_page(viewport={"width": width, "height": 800}, color_scheme=scheme)
    for file in [example.root / "public/index.html", *example.root.glob("public/2024/*/index.html")]:
        page.goto(file.as_uri())
        page.screenshot(path=PROJECT / f"target/screenshots/site-{file.parent.name}-{scheme}.png", full_page=True)
        assert page.locator("script").count() == 0 and page.locator("h1").count() == 1
        assert page.evaluate("document.documentElement.scrollWidth") <= width, file
        background, ink = (page.evaluate(BRIGHTNESS, part) for part in ("backgroundColor", "color"))
        assert (background - ink if scheme == "light" else ink - background) > 150


def test_a_large_recording_is_read_only_by_the_first_build(blog):
    blog.configure("write_pages = true").post("talk", front="atom: {enclosures: [talk.mp3]}")
    blog.put("posts/talk.mp3", "sound" * 1_000_000)
    # A file that was changed within this tick of the clock is not trusted to stay the same.
    time.sleep(0.1)
    trace = ["strace", "-f", "-e", "trace=openat", "atomgen", "build"]
    assert "talk.mp3" in blog.run(*trace)
    assert "talk.mp3" not in blog.run(*trace)
