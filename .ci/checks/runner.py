"""As much of GitHub's runner as the action and the workflows need, and a web server on loopback."""

import http.server
import re
import shutil
import threading
from contextlib import contextmanager

import yaml
from conftest import ATOMGEN, PROJECT

ACTION = yaml.safe_load((PROJECT / "action.yml").read_text())
# The wheel and the archive that .github/package.sh has built.
DIST = PROJECT / "target/dist"


@contextmanager
def serving():
    """`server.answers` maps a path to a status and a body."""

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            status, body = server.answers.get(self.path.split("?")[0], (404, ""))
            self.send_response(status)
            self.end_headers()
            self.wfile.write(body.encode() if isinstance(body, str) else body)

    server = http.server.HTTPServer(("127.0.0.1", 0), Handler)
    server.answers, server.url = {}, f"http://127.0.0.1:{server.server_port}"
    threading.Thread(target=server.serve_forever, daemon=True).start()
    yield server
    server.shutdown()


def expand(text, context):
    return re.sub(r"\$\{\{ (\S+) \}\}", lambda match: context[match[1]], str(text))


def run_action(blog, code=0, action=PROJECT, **inputs):
    """Runs action.yml from the folder `action`, with a cache that has the binary. Returns the log and the outputs."""
    temp = blog.root.parent / "temp"
    shutil.rmtree(temp, ignore_errors=True)
    temp.mkdir()
    given = {name.replace("_", "-"): value for name, value in inputs.items()}
    assert given.keys() <= ACTION["inputs"].keys()
    context = {f"inputs.{name}": given.get(name, about["default"]) for name, about in ACTION["inputs"].items()}
    files = {"GITHUB_OUTPUT": temp / "outputs", "GITHUB_STEP_SUMMARY": temp / "summary", "RUNNER_TEMP": temp}
    files |= {"GITHUB_WORKSPACE": blog.root, "GITHUB_ACTION_PATH": action}
    blog.env |= {name: str(path) for name, path in files.items()}
    blog.env |= {"CI": "true", "no_proxy": "127.0.0.1", "RUNNER_OS": "Linux", "RUNNER_ARCH": "X64"}
    files["GITHUB_OUTPUT"].write_text("")

    log, outputs = "", {}
    for step in ACTION["runs"]["steps"]:
        if "if" in step:
            name, value = re.fullmatch(r"steps\.download\.outputs\.(\w+) == '(\w+)'", step["if"]).groups()
            if outputs.get(name) != value:
                continue
        if "uses" in step:
            (temp / "atomgen/bin").mkdir(parents=True)
            (temp / "atomgen/bin/atomgen").symlink_to(ATOMGEN)
            continue
        assert "${{" not in step["run"]
        blog.env |= {name: expand(value, context) for name, value in step.get("env", {}).items()}
        log += blog.run("bash", "-c", step["run"], code=None)
        outputs = dict(line.split("=", 1) for line in files["GITHUB_OUTPUT"].read_text().splitlines())
        if blog.code:
            break
    assert blog.code == code, log
    return log, outputs


def run_workflow(blog, origin, base_path):
    """Runs the shell steps of pages.yml, and atomgen's action. Returns the log and the folder to be published.

    What the other actions install is on this machine already.
    """
    workflow = yaml.safe_load(blog.read(".github/workflows/pages.yml"))
    job = workflow["jobs"]["publish"]
    context = {f"env.{name}": value for name, value in workflow["env"].items()}
    context |= {"steps.pages.outputs.base_url": origin + base_path, "steps.pages.outputs.base_path": base_path}
    folder = expand(job["defaults"]["run"]["working-directory"], context)
    log, published = "", None
    for step in job["steps"]:
        if "run" in step:
            assert "${{" not in step["run"]
            variables = workflow["env"] | step.get("env", {})
            settings = [f"{name}={expand(value, context)}" for name, value in variables.items()]
            log += blog.run("env", "--chdir", folder, *settings, "bash", "-e", "-c", step["run"])
        elif "/atomgen@" in step["uses"]:
            log += run_action(blog, **{name: expand(value, context) for name, value in step["with"].items()})[0]
        elif "/upload-pages-artifact@" in step["uses"]:
            published = blog.root / expand(step["with"]["path"], context)
    return log, published
