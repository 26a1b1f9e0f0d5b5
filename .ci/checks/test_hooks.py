"""`hook install` beside the real husky, lefthook, pre-commit framework and Git LFS: its advice is followed as given."""

import os
import re

import pytest


@pytest.fixture
def repository(blog):
    blog.env["PATH"] += f":{os.environ['NODE_MODULES']}/.bin"
    blog.configure().post("a").run("git", "init")
    return blog


def advice(blog, file):
    """The lines that the install says to add to `file`."""
    said = blog.run("atomgen", "hook", "install", code=1)
    assert f" {file}: " in said
    return re.findall(r"`([^`]*atomgen hook [^`]*)`", said)


def committed_feed(blog):
    return blog.run("git", "show", "HEAD:public/feed.atom")


def assert_every_commit_carries_its_feed(blog):
    blog.run("atomgen", "hook", "install")
    blog.post("b", "Second").run("sh", "-c", "git add --all && git commit -m All")
    assert "Second" in committed_feed(blog)
    blog.post("a", "By path").run("git", "commit", "-m", "Path", "posts/a.md")
    assert "By path" in committed_feed(blog) and blog.run("git", "status", "--porcelain") == ""
    blog.run("sh", "-c", "git rm posts/b.md && git commit -m Deletion")
    assert "Second" not in committed_feed(blog)
    blog.post("bad", front="updated: [").run("sh", "-c", "git add --all && git commit -m Bad", code=1)


@pytest.mark.parametrize("has_script", [False, True])
def test_husky(repository, has_script):
    repository.run("husky")
    if has_script:
        (line,) = advice(repository.put(".husky/pre-commit", "true\n"), ".husky/pre-commit")
        repository.put(".husky/pre-commit", f"true\n{line}\n")
    repository.run("atomgen", "hook", "install")
    # Every `npm install` writes husky's own files again.
    repository.run("husky")
    assert_every_commit_carries_its_feed(repository)


def test_lefthook(repository):
    repository.put("lefthook.yml", "pre-commit:\n  commands:\n    other: {run: 'true'}\n").run("lefthook", "install")
    before, after = advice(repository, "lefthook.yml")
    repository.put(
        "lefthook.yml", f"{repository.read('lefthook.yml')}    {before}\npost-commit:\n  commands:\n    {after}\n"
    )
    repository.run("lefthook", "install")
    assert_every_commit_carries_its_feed(repository)
    # An empty commit is how a post whose date has come gets into the feed.
    repository.run("git", "rm", "--force", "posts/bad.md")
    repository.post("c", "Third").run("sh", "-c", "git add posts && LEFTHOOK=0 git commit -m Unseen")
    repository.run("git", "commit", "--allow-empty", "-m", "Empty")
    assert "Third" in committed_feed(repository)


def test_the_pre_commit_framework(repository, tmp_path):
    repository.env["PRE_COMMIT_HOME"] = str(tmp_path / "pre-commit")
    repository.put(".pre-commit-config.yaml", "repos:\n").run("pre-commit", "install")
    (line,) = advice(repository, ".pre-commit-config.yaml")
    repository.put(".pre-commit-config.yaml", f"repos:\n  {line}\n").run("atomgen", "hook", "install")
    said = repository.run("sh", "-c", "git add --all && git commit -m First", code=1)
    repository.run("sh", "-c", next(line for line in said.splitlines() if line.strip().startswith("git add")))
    repository.run("git", "commit", "-m", "First")
    assert "<entry" in committed_feed(repository)


def test_git_lfs(repository):
    repository.run("sh", "-c", "git lfs install --local && git lfs track '*.mp3'")
    theirs = repository.read(".git/hooks/post-commit")
    assert "warning" not in repository.run("atomgen", "hook", "install")
    assert repository.read(".git/hooks/post-commit") == theirs
    repository.put("static/talk.mp3", "x" * 5000).post("a", front="atom: {enclosures: [/talk.mp3]}")
    repository.run("git", "add", "--all")
    repository.put("static/talk.mp3", "unstaged").run("git", "commit", "-m", "Talk")
    assert 'length="5000"' in committed_feed(repository)
