"""Each way of installing gives a binary that works outside the checkout. They share one folder of compiled crates."""

import tarfile

import pytest
from conftest import PROJECT

COMPILED = str(PROJECT / "target/installing")


def assert_builds_a_blog(blog, program):
    blog.run(program, "init", "--url", "https://blog.example", "--title", "T", "--author", "A")
    blog.post("a").run(program, "preview", "--no-open")
    blog.run(program, "build")
    assert blog.links() == {"a": "https://blog.example/2024/03/01/a/"}


@pytest.mark.parametrize("source", ["archive", "git"])
@pytest.mark.parametrize("locked", [["--locked"], []], ids=["locked", "newest"])
def test_cargo_install(blog, tmp_path, source, locked):
    blog.env["CARGO_TARGET_DIR"] = COMPILED
    origin = ["--git", PROJECT.as_uri(), "atomgen"]
    if source == "archive":
        manifest = ["--manifest-path", PROJECT / "Cargo.toml"]
        blog.run("cargo", "package", *manifest, "--no-verify", "--allow-dirty", "--target-dir", tmp_path)
        with tarfile.open(next((tmp_path / "package").glob("*.crate"))) as archive:
            archive.extractall(tmp_path / "unpacked", filter="data")
        origin = ["--path", next((tmp_path / "unpacked").iterdir())]
    # Whether it compiles and has its templates does not depend on optimization, which takes minutes.
    blog.run("cargo", "install", *origin, *locked, "--debug", "--root", tmp_path / "installed")
    assert_builds_a_blog(blog, tmp_path / "installed/bin/atomgen")


@pytest.mark.parametrize("hook", ["atomgen", "atomgen-system"])
def test_the_pre_commit_framework(blog, tmp_path, hook):
    blog.env |= {"CARGO_TARGET_DIR": COMPILED, "PRE_COMMIT_HOME": str(tmp_path / "pre-commit")}
    blog.configure("[feed]\npage = true\nby = ['tag']").post("a", "```\nblank \n```", "tags: [t]").run("git", "init")
    blog.run("git", "add", ".")
    said = blog.post("untracked").run("pre-commit", "try-repo", PROJECT, hook, code=1)
    blog.run("sh", "-c", next(line for line in said.splitlines() if line.strip().startswith("git add")))
    blog.run("pre-commit", "try-repo", PROJECT, "atomgen-check" if hook == "atomgen" else hook)
    assert blog.links().keys() == {"a"}
    for fixer in ("end-of-file-fixer", "trailing-whitespace-fixer"):
        blog.run(fixer, *blog.published())
