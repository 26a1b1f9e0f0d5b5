"""The scripts of survey/ on a small Hugo blog: they pass atomgen, and fail a program that loses text or ids."""

import sys

import pytest
from conftest import ATOMGEN, PROJECT
from sites import HUGO

MANIFEST = """
[[blog]]
repo = "writer/log"
commit = "COMMIT"
generator = "hugo"
url = "https://blog.example/"
built = { folder = "public" }
pages = 'posts/[^/]+/index\\.html'
body = ".text"

[[history]]
repo = "writer/log"
commit = "COMMIT"
posts = ["content"]
"""


@pytest.fixture
def survey(blog, tmp_path):
    """Runs a script of the survey on a blog in which one post was renamed."""
    HUGO.set_up(blog, "https://blog.example")
    blog.run("git", "init")
    for day, name in enumerate(["tides", "knots", "stars"], 1):
        HUGO.write(blog, name, day)
    blog.run("sh", "-c", "git add --all && git commit -m Write && git mv content/posts/knots.md content/posts/bends.md")
    HUGO.generate(blog)
    blog.run("sh", "-c", "git add --all && git commit -m Rename")
    blog.put("../blogs.toml", MANIFEST.replace("COMMIT", blog.run("git", "rev-parse", "HEAD").strip()))
    blog.env |= {"SNAPSHOTS": str(tmp_path / "snapshots"), "PYTHONDONTWRITEBYTECODE": "1"}
    blog.env |= {"GIT_CONFIG_COUNT": "1", "GIT_CONFIG_KEY_0": f"url.{blog.root}.insteadOf"}
    blog.env |= {"GIT_CONFIG_VALUE_0": "https://github.com/writer/log"}

    def run(script, *words, code=0):
        return blog.run(sys.executable, PROJECT / "survey" / script, *words, "--manifest", "../blogs.toml", code=code)

    run("fetch.py")
    return run


@pytest.mark.parametrize(
    ("words", "said", "damage"),
    [
        (["run.py", "built", "--right", "100"], "100.0% of pages right", "echo 'content = \"summary\"' >>atomgen.toml"),
        (["switch.py", "--clean", "100"], "100.0% of 1 switches clean", "sed -i /^replace/d atomgen.toml"),
        (["replay.py"], "1 renames: 0 floods", "rm -rf atomgen.lock _feed"),
    ],
)
def test_a_script_tells_right_from_wrong(blog, survey, words, said, damage):
    script, *flags = words
    assert said in survey(script, ATOMGEN, *flags)
    blog.put("../faulty", f'#!/bin/sh\n(cd "$2" && {damage})\nexec {ATOMGEN} "$@"\n').run("chmod", "+x", "../faulty")
    output = survey(script, "../faulty", *flags, code=1)
    assert said not in output and "Traceback" not in output
