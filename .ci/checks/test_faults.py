"""Real faults. After each, every file is whole, the lock has every published id, and the next build mends all."""

import os
import re
import resource
import shutil
import tempfile
from pathlib import Path
from xml.etree import ElementTree

import pytest
from conftest import ATOM, ATOMGEN, Blog

SETTINGS = "write_pages = true\n[feed]\nby = ['tag']\narchives = true\nlimit = 2"
NOW = ["--now", "2025-01-01"]


def prepare_change(blog):
    """Publishes a blog, then changes it so that the next build adds, replaces and removes files."""
    blog.configure(SETTINGS).post("kept", front="tags: [a]").post("deleted", "Other.", "tags: [b]").post("third", "3")
    blog.put("static/changed.css", "old").put("static/deleted.css", "gone").run("atomgen", "build")
    (blog.root / "posts/deleted.md").unlink()
    (blog.root / "static/deleted.css").unlink()
    blog.put("static/changed.css", "new")
    blog.put("posts/2023-01-01-new.md", "---\ntitle: New\ntags: [c]\n---\n" + "Long. " * 20_000)
    blog.configure(SETTINGS, url="https://new.example/")
    return blog.published()


def assert_whole(blog):
    lock = blog.read("atomgen.lock")
    assert lock.endswith("\nend\n")
    for path in (blog.root / "public").rglob("*.atom"):
        for found in ElementTree.parse(path).iter(f"{ATOM}id"):
            assert found.text in lock


def assert_mended(blog):
    blog.run("atomgen", "build", *NOW)
    blog.run("atomgen", "build", "--check", *NOW)
    assert [path for path in blog.root.rglob("*") if "tmp" in path.name] == []


@pytest.fixture(params=["one disk", "two disks"])
def site(blog, request):
    if request.param == "one disk":
        yield blog
        return
    with tempfile.TemporaryDirectory(dir="/dev/shm") as other:
        assert os.stat(other).st_dev != blog.root.stat().st_dev
        (blog.root / "public").symlink_to(other)
        yield blog


@pytest.mark.parametrize("call", ["openat", "write", "mkdir", "rename", "unlink", "unlinkat", "rmdir", "fdatasync"])
def test_a_kill_before_any_call_that_changes_the_disk(site, call):
    before = prepare_change(site)
    site.run("atomgen", "build", *NOW)
    expected = site.published()
    # On one core there is one worker, so that counting its calls reaches each of them.
    strace = ["taskset", "-c", "0", "strace", "-f", "-o", "/dev/null", "-e", f"trace={call}"]
    for count in range(1, 500):
        for entry in (site.root / "public").iterdir():
            shutil.rmtree(entry) if entry.is_dir() else entry.unlink()
        for name, content in before.items():
            site.put(name, content.decode())
        site.run(*strace, "-e", f"inject={call}:signal=KILL:when={count}", "atomgen", "build", *NOW, code=None)
        if site.code == 0:
            break
        assert_whole(site)
        assert_mended(site)
        assert site.published() == expected
    assert count > 1 and site.code == 0


@pytest.mark.parametrize("mounted", ["site", "site/public"])
def test_a_full_disk(tmp_path, mounted):
    # The mount exists only in the namespace of this script, so the script makes the comparisons.
    blog = Blog(tmp_path / "original")
    before = prepare_change(blog)
    (tmp_path / mounted).mkdir(parents=True)
    script = f"""
        mount -t tmpfs -o size=2m tmpfs ../{mounted} && cp -r . ../site && cd ../site
        head -c 3m /dev/zero > public/filler 2>/dev/null; truncate -s -40K public/filler
        atomgen build; echo "first=$?"
        rm public/filler; diff -r public ../original/public && cmp atomgen.lock ../original/atomgen.lock && echo same
        atomgen build && atomgen build --check && find . -name '*tmp*' | wc -l"""
    said = blog.run("unshare", "--mount", *([] if os.geteuid() == 0 else ["--map-root-user"]), "sh", "-c", script)
    assert re.search(r"No space left on device.*free some space.*first=2\nsame\n.*\n0\n$", said, re.DOTALL), said
    assert blog.published() == before


@pytest.mark.parametrize(
    ("path", "mode"),
    [("public", 0o555), ("public/entries/2024", 0o555), ("posts/kept.md", 0), ("posts", 0o111), (".", 0o555)],
)
def test_a_read_only_output_or_an_unreadable_post(path, mode):
    with tempfile.TemporaryDirectory() as scratch:
        blog = Blog(Path(scratch, "site"))
        before = prepare_change(blog)
        # Permissions do not bind root.
        other = {"user": 65534, "group": 65534, "extra_groups": []} if os.geteuid() == 0 else {}
        program = shutil.copy(ATOMGEN, scratch)
        blog.run("chmod", "-R", "a+rwX", scratch)
        (blog.root / path).chmod(mode)
        said = blog.run(program, "build", code=2, **other)
        (blog.root / path).chmod(0o777)
        assert "Permission denied" in said and (path == "." or path in said)
        assert blog.published() == before
        assert_mended(blog)


def test_a_large_enclosure_is_read_once(blog):
    (blog.root / "big.mp3").write_bytes(bytes(4 << 20))
    blog.configure("link_extensions.hashes = ['md5', 'sha512']")
    blog.post("a", front="atom: {enclosures: [/big.mp3]}").post("b", front="atom: {enclosures: [/big.mp3]}")
    blog.run("sleep", "0.1")
    opened = [blog.run("strace", "-f", "-e", "trace=openat", "atomgen", "build").count("big.mp3") for _ in range(2)]
    assert opened == [1, 0]


MEGABYTES = 4_000_000
BODIES = ["[", "![", "*a _", "`", "> ", "- ", "<", "<a ", "<b>", "</b>", "<!--", "<script>", "&", "[^1]", "[^1]: a\n"]
BODIES += ["# a\n", "|a", "|a|\n|-|\n", "[a](#b)", "[a]: b\n", "a\n: b\n", "http://a.b ", "www.", "$a$ ", "\\(", "\x01"]
BODIES += [
    "{",
    "{{",
    "{%",
    "{{ a }}",
    "{% a %}",
    "{% raw %}",
    "{{< a >}}",
    "{:",
    ":::\n",
    "<A {",
    "[a](b.md)",
    "<p>\n\n",
]


def run_capped(blog, *command):
    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (512 << 20, 512 << 20))
        # Not a measure of speed: work that grew quadratically would take hours.
        resource.setrlimit(resource.RLIMIT_CPU, (60, 60))

    said = blog.run("atomgen", *command, code=None, preexec_fn=cap)
    assert blog.code in (0, 1) and "panicked" not in said, said[-500:]


@pytest.mark.parametrize("generator", ["none", "docusaurus"])
@pytest.mark.parametrize("piece", BODIES)
def test_the_largest_hostile_posts_end_under_a_memory_cap(blog, piece, generator):
    blog.configure(f"generator = '{generator}'\nposts = 'posts'\nmath = true\nfeed.content = 'xhtml'")
    # As much as the limits on size and on markup characters let through.
    characters = len(re.findall(r"[][\n*_&\\<>!`|~$#{}+:-]", piece))
    for name in "abc":
        blog.post(name, piece * min(MEGABYTES // len(piece), 499_000 // max(characters, 1)))
    run_capped(blog, "build")
    if blog.code == 0:
        blog.run("xmllint", "--noout", "--huge", "public/feed.atom")


@pytest.mark.parametrize(
    "piece", ["<a>", "<a/>", "<entry/>", "<a b='c' d='e'/>", "&amp;", "<![CDATA[a]]>", "<!ENTITY '"]
)
def test_the_largest_hostile_feeds_end_under_a_memory_cap(blog, piece):
    for size in (MEGABYTES // 6, 2 * MEGABYTES, 24 * MEGABYTES):
        blog.put("f.atom", f"<feed xmlns='http://www.w3.org/2005/Atom'>{piece * (size // len(piece))}</feed>")
        run_capped(blog, "validate", "f.atom")
        run_capped(blog, "diff", "f.atom", "f.atom")
