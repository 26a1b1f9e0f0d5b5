"""The workflow of `init --workflow`: linted for each generator, and run with the real ones."""

import os
from urllib.parse import urlsplit
from xml.etree import ElementTree

import pytest
from conftest import ATOM
from runner import run_workflow, serving

INIT = ["init", "--workflow", "--action", "owner/atomgen@v1", "--title", "T", "--author", "A"]
POST = "---\ntitle: Tides\ndate: 2024-03-01\nlayout: post\n---\nThe moon pulls the sea, and the sea follows late.\n"
HUGO = {
    "hugo.toml": "baseURL = '/'\ndisableKinds = ['rss', 'taxonomy', 'term']",
    "layouts/single.html": "<title>{{ .Title }}</title><article>{{ .Content }}</article>",
    "content/posts/tides.md": POST,
}
JEKYLL = {
    "_config.yml": "exclude: [atomgen.toml, atomgen.lock, Gemfile, Gemfile.lock]",
    "Gemfile": "gem 'jekyll'",
    "_layouts/post.html": "<title>{{ page.title }}</title><article>{{ content }}</article>",
    "_posts/2024-03-01-tides.md": POST,
}
ELEVENTY = {
    "eleventy.config.js": "",
    "package.json": '{"scripts": {"build": "eleventy"}}',
    "_includes/post.liquid": "<title>{{ title }}</title><article>{{ content }}</article>",
    "posts/tides.md": POST,
}


@pytest.mark.parametrize(
    ("files", "command"),
    [
        (["_config.yml"], "jekyll-build-pages"),
        (["_config.yml", "Gemfile"], "bundle exec jekyll"),
        (["_config.yml", "Gemfile", ".ruby-version"], "bundle exec jekyll"),
        (["hugo.toml", "package.json", "yarn.lock"], "hugo --minify"),
        (["zola.toml"], "zola build"),
        (["_config.yml", "package.json", "source/_posts/.keep"], "hexo generate"),
        (["pelicanconf.py", "publishconf.py", "requirements.txt"], "pelican --settings publishconf.py"),
        (["docusaurus.config.js", "package.json", "pnpm-lock.yaml"], "docusaurus build"),
        (["eleventy.config.js", "package.json", ".nvmrc"], "@11ty/eleventy"),
        (["astro.config.mjs", "package.json", "bun.lock"], "astro build"),
        (["mkdocs.yml"], "FILL IN"),
    ],
)
def test_actionlint_passes(blog, files, command):
    for name in files:
        blog.put(name, "{}" if name.endswith(".json") else "")
    if "hexo" in command:
        blog.put("package.json", '{"dependencies": {"hexo": "8"}, "hexo": {}}')
    blog.run("git", "init")
    blog.run("atomgen", *INIT, "--url", "https://blog.example/")
    assert command in blog.read(".github/workflows/pages.yml")
    blog.run("actionlint")


def publish(blog, files, folder, url):
    """A user's way from a blog to a push."""
    blog.run("sh", "-c", "git init --bare ../remote && git clone ../remote .")
    for name, text in files.items():
        blog.put(f"{folder}/{name}", text)
    blog.run("atomgen", "-C", folder, *INIT, "--url", url)
    blog.run("sh", "-c", "git add --all && git commit -m 'Add a feed' && git push -u origin HEAD")


@pytest.fixture
def pages():
    with serving() as server:
        yield server


@pytest.mark.parametrize(
    ("files", "folder"), [(HUGO, "."), (JEKYLL, "my blog"), (ELEVENTY, "www")], ids=["hugo", "jekyll", "eleventy"]
)
def test_it_publishes_a_project_site_and_commits_the_lock_once(blog, pages, files, folder):
    blog.env["PATH"] += f":{os.environ['NODE_MODULES']}/.bin"
    publish(blog, files, folder, f"{pages.url}/notes/")
    for _ in range(2):
        _, published = run_workflow(blog, pages.url, "/notes")
        pages.answers["/notes/feed.atom"] = (200, (published / "feed.atom").read_bytes())
    (entry,) = ElementTree.parse(published / "feed.atom").getroot().findall(f"{ATOM}entry")
    assert "the sea follows late" in entry.findtext(f"{ATOM}content")
    path = urlsplit(entry.find(f"{ATOM}link").get("href")).path
    assert path.startswith("/notes/") and (published / path.removeprefix("/notes/")).exists()
    history = blog.run("git", "-C", "../remote", "log", "--all", "--format=%s")
    assert history == "Keep the ids of the feed\nAdd a feed\n"


def test_with_the_hook_a_commit_carries_the_lock_and_no_feed(blog, pages):
    publish(blog, HUGO, ".", pages.url)
    blog.run("sh", "-c", "atomgen hook install && git commit --allow-empty -m 'Add the lock' && git push")
    assert ".atom" not in blog.run("git", "ls-files")
    _, published = run_workflow(blog, pages.url, "")
    assert (published / "feed.atom").exists()
    assert blog.run("git", "-C", "../remote", "log", "--all", "--format=%s") == "Add the lock\nAdd a feed\n"


def test_a_protected_branch_gets_a_warning_and_its_site(blog, pages):
    publish(blog, HUGO, ".", pages.url)
    blog.put("../remote/hooks/pre-receive", "#!/bin/sh\nexit 1\n").run("chmod", "+x", "../remote/hooks/pre-receive")
    log, published = run_workflow(blog, pages.url, "")
    assert "::warning::atomgen.lock was not pushed" in log and (published / "feed.atom").exists()
