"""The GitHub Action's script, with a runner's environment and a server on loopback."""

import http.server
import re
import shutil
import threading

import pytest
import yaml
from conftest import ATOMGEN, PROJECT

ACTION = yaml.safe_load((PROJECT / "action.yml").read_text())


@pytest.fixture
def live():
    """The published site: `live.answers` maps a path to a status and a body."""

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            status, body = server.answers.get(self.path, (404, ""))
            self.send_response(status)
            self.end_headers()
            self.wfile.write(body.encode())

    server = http.server.HTTPServer(("127.0.0.1", 0), Handler)
    server.answers, server.feed = {}, f"http://127.0.0.1:{server.server_port}/feed.atom"
    threading.Thread(target=server.serve_forever, daemon=True).start()
    yield server
    server.shutdown()


def run_action(blog, code=0, **inputs):
    """Runs the steps of action.yml as a runner would whose cache has the binary. Returns the log and the outputs."""
    temp = blog.root.parent / "temp"
    (temp / "atomgen/bin").mkdir(parents=True, exist_ok=True)
    shutil.copy(ATOMGEN, temp / "atomgen/bin")
    values = {name: about["default"] for name, about in ACTION["inputs"].items()}
    values |= {name.replace("_", "-"): value for name, value in inputs.items()}
    files = {"GITHUB_OUTPUT": temp / "outputs", "GITHUB_STEP_SUMMARY": temp / "summary", "RUNNER_TEMP": temp}
    files |= {"GITHUB_WORKSPACE": blog.root, "GITHUB_ACTION_PATH": PROJECT}
    blog.env |= {name: str(path) for name, path in files.items()} | {"CI": "true", "no_proxy": "127.0.0.1"}
    (temp / "outputs").write_text("")
    for step in (step for step in ACTION["runs"]["steps"] if "run" in step):
        assert "${{" not in step["run"]
        for name, expression in step.get("env", {}).items():
            blog.env[name] = values[re.fullmatch(r"\$\{\{ inputs\.(\S+) \}\}", expression).group(1)]
        log = blog.run("bash", "-c", step["run"], code=code if step.get("id") == "run" else 0)
    return log, dict(line.split("=", 1) for line in (temp / "outputs").read_text().splitlines())


def test_it_builds_a_site_in_a_folder_and_runs_no_input_as_code(blog):
    folder = "-$(touch pwned) x"
    blog.put(f"{folder}/atomgen.toml", "url = 'https://blog.example'\ntitle = 'T'\nauthor = 'A'")
    blog.put(f"{folder}/posts/2024-01-01-a.md", "# A\n{% mystery %}").run("git", "init")
    log, outputs = run_action(blog, folder=folder, output="`touch pwned`")
    assert re.fullmatch(r"[0-9a-f]{40}", outputs.pop("key"))
    assert outputs == {"feed": f"{folder}/`touch pwned`/feed.atom", "entries": "1", "changed": "true"}
    assert outputs.keys() == ACTION["outputs"].keys() and not list(blog.root.rglob("pwned"))
    assert f"::warning file={folder}/posts/2024-01-01-a.md,line=2," in log and "lock-not-committed" in log
    assert "1 entry" in blog.read("../temp/summary")
    run_action(blog, code=1, folder=folder, strict="true")
    run_action(blog, code=1, folder=folder, check="true")
    assert "true or false" in run_action(blog, code=1, folder=folder, check="maybe")[0]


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


def test_the_pages_workflow_commits_a_changed_lock_once(blog):
    steps = yaml.safe_load((PROJECT / "templates/pages.yml").read_text())["jobs"]["publish"]["steps"]
    assert next(step for step in steps if "/atomgen@" in step.get("uses", ""))["with"].keys() <= ACTION["inputs"].keys()
    script = next(step["run"] for step in steps if step.get("name") == "Commit the lock")
    blog.run("sh", "-c", "git init --bare ../remote && git clone ../remote .")
    blog.configure().post("a").run("sh", "-c", "git add . && git commit -m Post && git push -u origin HEAD")
    for _ in range(2):
        run_action(blog)
        blog.run("bash", "-e", "-c", script)
    assert blog.run("git", "-C", "../remote", "log", "--all", "--format=%s") == "Keep the ids of the feed\nPost\n"
