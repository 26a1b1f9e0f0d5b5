"""Each way of installing gives a binary that works outside the checkout.

Whether it compiles and has its templates does not depend on optimization, which takes minutes. So what is compiled
here is a debug build, among the crates that the tests have compiled already.
"""

import json
import shutil
import sys
import tarfile

import pytest
from conftest import PROJECT, Blog
from runner import DIST

COMPILED = str(PROJECT / "target")


@pytest.fixture
def wheel():
    (path,) = DIST.glob("*.whl")
    return path


def take_rust_and_atomgen_away(blog, tmp_path):
    tools = tmp_path / "tools"
    tools.mkdir()
    for name in ("git", "sh", "chmod", "pre-commit", "readelf"):
        (tools / name).symlink_to(shutil.which(name))
    blog.env["PATH"] = str(tools)


def assert_builds_a_blog(blog, program):
    blog.run(program, "init", "--url", "https://blog.example", "--title", "T", "--author", "A")
    blog.post("a").run(program, "preview", "--no-open")
    blog.run(program, "build")
    assert blog.links() == {"a": "https://blog.example/2024/03/01/a/"}


def test_the_wheel_installs_without_rust_and_builds_the_example_site(blog, tmp_path, wheel):
    take_rust_and_atomgen_away(blog, tmp_path)
    blog.run(sys.executable, "-m", "venv", tmp_path / "python")
    blog.run(tmp_path / "python/bin/pip", "install", "--no-index", wheel)
    program = tmp_path / "python/bin/atomgen"
    assert "manylinux" in wheel.name and "NEEDED" not in blog.run("readelf", "--dynamic", program)
    blog.copy(PROJECT / "example-site").run(program, "build", "--strict")
    assert blog.read("public/feed.atom") == (PROJECT / "tests/golden/feed.atom").read_text()


def test_the_pre_commit_framework_takes_the_wheel(blog, tmp_path, wheel):
    take_rust_and_atomgen_away(blog, tmp_path)
    manual = (PROJECT / "docs/hooks.md").read_text()
    example = next(block for block in manual.split("```") if "additional_dependencies" in block)
    blog.put(".pre-commit-config.yaml", example.removeprefix("yaml").replace("WHEEL", str(wheel)))
    blog.env["PRE_COMMIT_HOME"] = str(tmp_path / "pre-commit")
    blog.configure().post("a").run("sh", "-c", "git init && git add .")
    assert "git add -- atomgen.lock" in blog.run("pre-commit", "run", code=1)


@pytest.mark.parametrize(("source", "locked"), [("archive", ["--locked"]), ("git", [])], ids=["locked", "newest"])
def test_cargo_install(blog, tmp_path, source, locked):
    blog.env["CARGO_TARGET_DIR"] = COMPILED
    origin = ["--git", PROJECT.as_uri(), "atomgen"]
    if source == "archive":
        manifest = ["--manifest-path", PROJECT / "Cargo.toml"]
        blog.run("cargo", "package", *manifest, "--no-verify", "--allow-dirty", "--target-dir", tmp_path)
        with tarfile.open(next((tmp_path / "package").glob("*.crate"))) as archive:
            archive.extractall(tmp_path / "unpacked", filter="data")
        origin = ["--path", next((tmp_path / "unpacked").iterdir())]
    blog.run("cargo", "install", *origin, *locked, "--debug", "--root", tmp_path / "installed")
    assert_builds_a_blog(blog, tmp_path / "installed/bin/atomgen")


@pytest.mark.parametrize("hook", ["atomgen", "atomgen-system"])
def test_the_pre_commit_framework(blog, tmp_path, hook):
    blog.env |= {"CARGO_TARGET_DIR": COMPILED, "PRE_COMMIT_HOME": str(tmp_path / "pre-commit")}
    blog.env["MATURIN_PEP517_ARGS"] = "--profile dev"
    blog.configure("[feed]\npage = true\nby = ['tag']").post("a", "```\nblank \n```", "tags: [t]").run("git", "init")
    # Both compiled hooks share one environment, so atomgen is compiled once.
    commit = blog.run("git", "-C", PROJECT, "rev-parse", "HEAD").strip()
    hooks = [{"id": hook}, {"id": "atomgen-check", "stages": ["manual"]}] if hook == "atomgen" else [{"id": hook}]
    blog.put(".pre-commit-config.yaml", json.dumps({"repos": [{"repo": str(PROJECT), "rev": commit, "hooks": hooks}]}))
    blog.run("git", "add", ".")
    said = blog.post("untracked").run("pre-commit", "run", code=1)
    blog.run("sh", "-c", next(line for line in said.splitlines() if line.strip().startswith("git add")))
    blog.run("pre-commit", "run", "--hook-stage", "manual")
    if hook == "atomgen":
        (program,) = tmp_path.glob("pre-commit/*/py_env-*/bin/atomgen")
        blog.run("openssl", "genpkey", "-algorithm", "RSA", "-out", "../key.pem")
        signed = Blog(tmp_path / "signed").configure("[sign]").post("a")
        signed.env["ATOMGEN_SIGN_KEY"] = blog.read("../key.pem")
        signed.run(program, "build")
        assert "SignatureValue" in signed.read("public/feed.atom")
    assert blog.links().keys() == {"a"}
    for fixer in ("end-of-file-fixer", "trailing-whitespace-fixer"):
        blog.run(fixer, *blog.published())
