"""The source keeps the shape that docs/code-map.md describes."""

import graphlib
import re
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2] / "src"
FOLDERS = ["diagnostic", "syntax", "atom", "built", "site", "posts", "identity", "body", "publish", "commands"]


def code_of(path):
    """Without comments, visibilities and unit tests."""
    code = path.read_text().split("#[cfg(test)]\nmod tests")[0]
    return re.sub(r"pub\(in [\w:]+\)|^ *//.*", "", code, flags=re.MULTILINE)


def module_of(path):
    parts = path.relative_to(SOURCE).with_suffix("").parts
    return parts[:-1] if parts[-1] == "mod" else parts


FILES = {module_of(path): path for folder in FOLDERS for path in (SOURCE / folder).rglob("*.rs")}


def expanded(tree):
    """The paths of a `use` tree."""
    group = re.search(r"([\w:]*)\{([^{}]*)\}", tree)
    if not group:
        return [path.split(" as ")[0].strip() for path in tree.split(",") if path.strip()]
    inner = ",".join(group[1] + item.strip() for item in group[2].split(",") if item.strip())
    return expanded(tree[: group.start()] + inner + tree[group.end() :])


def imports(module):
    """The modules whose files the file of `module` names."""
    code = code_of(FILES[module])
    paths = [path for tree in re.findall(r"\buse ([^;]+);", code) for path in expanded(tree)]
    paths += re.findall(r"\b\w+(?:::\w+)+", re.sub(r"\buse [^;]+;", "", code))
    for path in paths:
        names, target = path.split("::"), module
        if names[0] == "crate":
            names, target = names[1:], ()
        while names[:1] == ["super"]:
            names, target = names[1:], target[:-1]
        while names and (*target, names[0]) in FILES:
            names, target = names[1:], (*target, names[0])
        if target and target != module:
            yield target


def test_a_folder_imports_only_from_those_above_it():
    pairs = {(module, other) for module in FILES for other in imports(module)}
    assert len(pairs) > len(FILES)
    assert not [pair for pair in pairs if FOLDERS.index(pair[1][0]) > FOLDERS.index(pair[0][0])]


def test_the_files_of_a_folder_import_each_other_in_no_circle():
    circles = []
    for folder in {module[:-1] for module in FILES if len(module) > 1}:
        graph, depth = {}, len(folder)
        for module in (module for module in FILES if module[:depth] == folder):
            own = module[: depth + 1]
            others = {other[: depth + 1] for other in imports(module) if other[:depth] == folder}
            graph.setdefault(own, set()).update(others - {own})
        try:
            graphlib.TopologicalSorter(graph).prepare()
        except graphlib.CycleError as circle:
            circles.append(" <- ".join("::".join(module) for module in circle.args[1]))
    assert not circles, "\n".join(sorted(circles))


def test_no_code_asks_which_generator_it_is():
    asks = re.compile(r"generator\.(key|name) *[=!]=|match \S*generator\.(key|name)|::GENERATOR")
    outside = [path for module, path in FILES.items() if module[:2] != ("site", "generators")]
    assert not [path for path in outside if asks.search(code_of(path))]


def test_only_render_opens_the_door_to_rendering_from_the_markdown():
    markdown = ("body", "markdown")
    outside = [module for module in FILES if module[:2] != markdown]
    assert {module for module in outside for other in imports(module) if other[:2] == markdown} == {("body", "render")}
    assert {other for module in outside for other in imports(module) if other[:2] == markdown} == {markdown}
