"""A blog in a scratch folder, for checks against programs that are not ours. `.ci/local` sets ATOMGEN."""

import os
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest
from playwright.sync_api import sync_playwright

PROJECT = Path(__file__).resolve().parents[2]
ATOMGEN = Path(os.environ["ATOMGEN"])
SHARED = Path(os.environ.get("SHARED", ""))  # Only the checks that are marked `shared` read it.
ATOM = "{http://www.w3.org/2005/Atom}"
BASICS = "title = 'Notes'\nauthor = 'Site Author'\noutput = 'public'\n"


class Blog:
    def __init__(self, root):
        self.root = root
        root.mkdir(parents=True)
        self.env = {name: value for name, value in os.environ.items() if name != "CI" and not name.startswith("GIT")}
        self.env |= {"PATH": f"{ATOMGEN.parent}:{os.environ['PATH']}", "TZ": "UTC", "LC_ALL": "C.UTF-8"}
        for role in ("AUTHOR", "COMMITTER"):
            self.env |= {f"GIT_{role}_NAME": "Test", f"GIT_{role}_EMAIL": "test@blog.example"}

    def put(self, name, text):
        path = self.root / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
        return self

    def read(self, name):
        return (self.root / name).read_text()

    def configure(self, settings="", url="https://blog.example/"):
        return self.put("atomgen.toml", f"url = '{url}'\n{BASICS}{settings}\n")

    def post(self, name, body="Text.", front=""):
        return self.put(f"posts/{name}.md", f"---\ntitle: {name}\ndate: 2024-03-01\n{front}\n---\n{body}\n")

    def copy(self, source):
        ignore = shutil.ignore_patterns("public", ".atomgen")
        shutil.copytree(source, self.root, dirs_exist_ok=True, ignore=ignore, copy_function=shutil.copyfile)
        self.run("chmod", "-R", "u+w", ".")
        return self

    def run(self, *command, code=0, **options):
        """Returns standard output and error together. A `code` of None accepts any exit status."""
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "stdin": subprocess.DEVNULL}
        done = subprocess.run(
            command, check=False, cwd=self.root, env=self.env, text=True, errors="replace", **(pipes | options)
        )
        self.code = done.returncode
        assert code in (None, done.returncode), f"{command} ended with {done.returncode}:\n{done.stdout}"
        return done.stdout

    def entries(self, name="public/feed.atom"):
        return ElementTree.parse(self.root / name).getroot().findall(f"{ATOM}entry")

    def links(self):
        return {entry.findtext(f"{ATOM}title"): entry.find(f"{ATOM}link").get("href") for entry in self.entries()}

    def published(self):
        paths = [*(self.root / "public").rglob("*"), self.root / "atomgen.lock"]
        return {str(path.relative_to(self.root)): path.read_bytes() for path in paths if path.is_file()}


@pytest.fixture
def blog(tmp_path):
    return Blog(tmp_path / "site")


@pytest.fixture
def example(blog):
    blog.copy(PROJECT / "example-site").run("atomgen", "build")
    return blog


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))
