"""Running atomgen, and reading what it reports and stores."""

import json
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path


@dataclass
class Finding:
    severity: str
    file: str | None
    message: str
    help: str


@dataclass
class Report:
    ok: bool
    findings: list[Finding]
    feed: str | None  # None if the build stopped early.
    left_out: set[str]

    def of_severity(self, *severities: str) -> list[Finding]:
        return [found for found in self.findings if found.severity in severities]


@dataclass
class Record:
    file: str
    id: str
    is_published: bool


def atomgen(binary: str, site: Path, *words: str) -> Report:
    done = subprocess.run([binary, "-C", site, *words, "--format", "json"], capture_output=True, text=True, check=False)
    if not done.stdout:
        return Report(False, [Finding("error", None, done.stderr.partition("\n")[0], "")], None, set())
    said = json.loads(done.stdout)
    findings = [Finding(x["severity"], x["file"], x["message"], x.get("help") or "") for x in said["diagnostics"]]
    return Report(said["ok"], findings, said.get("feed"), {left["file"] for left in said.get("left_out", [])})


def records(site: Path) -> list[Record]:
    """The `post` lines of the lock."""
    found = []
    for line in (site / "atomgen.lock").read_text().splitlines():
        words = [json.loads(x) if x[0] == '"' else x for x in re.findall(r'"(?:\\.|[^"\\])*"|\S+', line)]
        if words[:1] == ["post"]:
            is_gone = any(mark.startswith(("deleted=", "withdrawn=")) for mark in words[3:])
            found.append(Record(words[1], words[2], not is_gone))
    return found
