"""What happens only at a terminal, and the man page."""

import os
import pty
import subprocess


def at_terminal(blog, *command, typed=""):
    ours, theirs = pty.openpty()
    env = blog.env | {"TERM": "xterm"}
    env.pop("NO_COLOR", None)
    with subprocess.Popen(command, cwd=blog.root, env=env, stdin=theirs, stdout=theirs, stderr=theirs):
        os.close(theirs)
        os.write(ours, typed.encode())
        shown = b""
        try:
            while chunk := os.read(ours, 4096):
                shown += chunk
        except OSError:
            os.close(ours)
    return shown.decode()


def test_init_asks_for_what_it_cannot_find(blog):
    blog.put("_config.yml", "title: Known")
    shown = at_terminal(blog, "atomgen", "init", typed="https://blog.example\nTyped Name\n")
    assert "address" in shown and "The feed's title" not in shown
    assert '\nauthor = "Typed Name"' in blog.read("atomgen.toml")


def test_a_slow_build_shows_progress_and_colour_at_a_terminal_only(blog):
    blog.configure().post("a", "{% mystery %}")
    slowed = ["strace", "-f", "-o", "/dev/null", "-e", "inject=flock:delay_exit=600000", "atomgen", "build"]
    shown = at_terminal(blog, *slowed)
    assert "Building: 1 of 1" in shown and "\x1b[" in shown
    piped = blog.run(*slowed)
    assert "Building" not in piped and "\x1b[" not in piped


def test_man_renders_the_page(blog):
    blog.put("atomgen.1", blog.run("atomgen", "man"))
    page = blog.run("man", "--local-file", "atomgen.1")
    assert "ATOMGEN HOOK RUN" in page and "--allow-invalid-ids" in page and "warning:" not in page
