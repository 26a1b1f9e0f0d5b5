"""Hosts that are not GitHub Pages: one that throws the lock away, and one that has only Node."""

import json
import shutil
import signal
import subprocess
from dataclasses import replace

import feedparser
import pytest
from conftest import Blog
from runner import DIST
from sites import ASTRO, HUGO, prose


class Host:
    """Builds a shallow clone of each commit, and keeps only what subscribers have fetched."""

    def __init__(self, blog):
        self.blog, self.ids, self.has_warned = blog, {}, False

    def deploy(self, *flags):
        """Commits all. Returns the posts that came again, in the generator's feed or in atomgen's."""
        self.blog.run("sh", "-c", "git add --all && git commit --allow-empty -m Next")
        shutil.rmtree(self.blog.root.parent / "host", ignore_errors=True)
        clone = Blog(self.blog.root.parent / "host")
        clone.env["CI"] = "true"
        clone.run("git", "clone", "--depth", "1", self.blog.root.as_uri(), ".")
        HUGO.generate(clone)
        self.has_warned |= "lock-behind" in clone.run("atomgen", "build", *flags)
        repeated = set()
        for path in ("index.xml", "feed.atom"):
            for entry in feedparser.parse(clone.root / "public" / path).entries:
                if self.ids.setdefault((path, entry.title), entry.id) != entry.id:
                    repeated.add(entry.title)
        return repeated


def switched(blog):
    HUGO.set_up(blog, "https://old.example")
    HUGO.write(blog, "tides", 1)
    HUGO.write(blog, "knots", 2)
    HUGO.generate(blog)
    blog.put(".gitignore", "public\n.hugo_build.lock\n").run("git", "init")
    blog.run("atomgen", "adopt", "--built", "public")
    return blog


def rename(blog):
    blog.run("git", "mv", "content/posts/stars.md", "content/posts/heavens.md")


def correct_the_date(blog):
    (path,) = {"content/posts/stars.md", "content/posts/heavens.md"} & set(blog.run("git", "ls-files").split())
    blog.put(path, blog.read(path).replace("2024-03-03", "2024-03-04"))


def move(blog):
    HUGO.set_up(blog, "https://new.example")


def test_with_the_hook_no_post_comes_twice_and_no_build_warns(blog):
    switched(blog).run("atomgen", "hook", "install")
    host = Host(blog)
    assert host.deploy() == set()
    for change in (lambda blog: HUGO.write(blog, "stars", 3), rename, correct_the_date, move):
        change(blog)
        assert host.deploy() == set()
    assert not host.has_warned and len(host.ids) == 6


@pytest.mark.parametrize("change", [rename, correct_the_date, move])
def test_without_the_hook_a_build_has_warned_before_a_post_comes_twice(blog, change):
    host = Host(switched(blog))
    assert host.deploy("--strict") == set() and not host.has_warned
    HUGO.write(blog, "stars", 3)
    assert host.deploy("--strict") == set() and host.has_warned
    change(blog)
    assert host.deploy() <= {"Stars"}


@pytest.mark.parametrize("change", [rename, correct_the_date, move])
def test_a_scheduled_post_keeps_its_id_through_the_first_commit_after_its_date(blog, change):
    switched(blog).run("atomgen", "hook", "install")
    host = Host(blog)
    HUGO.write(blog, "stars", 3)
    # The hook takes it for the day before the post's date, and the host for today.
    blog.env["SOURCE_DATE_EPOCH"] = "1709400000"
    host.deploy()
    assert "stars" not in blog.read("atomgen.lock") and ("index.xml", "Stars") in host.ids
    del blog.env["SOURCE_DATE_EPOCH"]
    change(blog)
    assert host.deploy() == set()


@pytest.fixture
def with_npm_package(blog, tmp_path):
    """A site with the packed file installed, on a machine with Node and neither Rust nor atomgen."""
    tools = tmp_path / "tools"
    tools.mkdir()
    for name in ("node", "npm", "npx", "sh"):
        (tools / name).symlink_to(shutil.which(name))
    blog.env |= {"PATH": str(tools), "npm_config_cache": str(tmp_path / "cache"), "npm_config_offline": "true"}
    (package,) = DIST.glob("*.tgz")
    blog.put("package.json", "{}").run("npm", "install", "--save-dev", "--ignore-scripts", package)
    return blog


def test_an_astro_site_builds_its_feed_with_only_npm(with_npm_package):
    blog = with_npm_package
    package = json.loads(blog.read("package.json")) | {"type": "module", "scripts": {"build": "astro build"}}
    # Node and npm look for packages in the folders above too.
    (blog.root.parent / "node_modules").symlink_to(blog.env["NODE_MODULES"])
    astro = replace(ASTRO, command="npm run build", files=ASTRO.files | {"package.json": json.dumps(package)})
    astro.set_up(blog, "https://blog.example")
    astro.write(blog, "tides", 1)
    astro.generate(blog)
    said = blog.run("node_modules/.bin/atomgen", "adopt", "--built", "dist")
    package["scripts"] = json.loads("{" + said[said.index('"build": ') :].splitlines()[0] + "}")
    blog.put("package.json", json.dumps(package))
    astro.generate(blog)
    assert prose("tides") in feedparser.parse(blog.root / "dist/rss.xml").entries[0].content[0].value


def test_the_npm_package_passes_on_arguments_signals_and_the_exit_status(with_npm_package):
    blog, program = with_npm_package, "node_modules/.bin/atomgen"
    assert "a 'b' $c" in blog.put("a 'b' $c", "<feed/>").run(program, "validate", "a 'b' $c", code=1)
    blog.run(program, "--no-such-flag", code=2)
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([program, "validate", "-"], cwd=blog.root, env=blog.env, bufsize=0, **pipes) as reading:
        # More than a pipe holds, so atomgen itself is reading once this returns.
        reading.stdin.write(b" " * 2**20)
        reading.terminate()
        assert reading.wait(30) == -signal.SIGTERM
        # No process is left to read.
        with pytest.raises(BrokenPipeError):
            reading.stdin.write(b" ")


def test_a_host_runs_the_package_without_installing_it(with_npm_package):
    blog, (package,) = with_npm_package, DIST.glob("*.tgz")
    shutil.rmtree(blog.root / "node_modules")
    blog.put("package.json", "{}").configure().post("a").run("npx", "--yes", f"--package={package}", "atomgen", "build")
    assert len(blog.entries()) == 1


@pytest.mark.parametrize("failure", ["flock:error=ENOLCK", "fdatasync:error=EOPNOTSUPP", "fdatasync:error=EINVAL"])
def test_a_network_disk_without_locks_or_flushing_does_not_stop_a_build(blog, failure):
    strace = ["strace", "--follow-forks", "--output=../calls", "-e"]
    blog.configure().post("a").run(*strace, "inject=fdatasync:error=EIO", "atomgen", "build", code=None)
    assert blog.code != 0
    blog.run(*strace, f"inject={failure}", "atomgen", "build")
    assert "INJECTED" in blog.read("../calls") and len(blog.entries()) == 1
