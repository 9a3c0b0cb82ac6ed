"""The source's layout. Imports inside functions, and those for type checking, count too."""

import ast
from collections import Counter
from graphlib import TopologicalSorter

from support.data import ROOT

ROOMS = ["declared", "geometry", "solvers", "inputs", "results", "tools", "catalog", "api"]
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts): path
    for folder in ("algorithms", "plugin")
    for path in (ROOT / folder).rglob("*.py")
}


def imports(module):
    for node in ast.walk(ast.parse(MODULES[module].read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (each.name for each in node.names)
        elif isinstance(node, ast.ImportFrom):
            parts = [*module.split(".")[: -node.level], *filter(None, [node.module])]
            home = ".".join(parts)
            yield from (n if (n := f"{home}.{e.name}") in MODULES else home for e in node.names)


def rank(module):
    room = [*module.split("."), ""][1]
    return ROOMS.index(room) if room in ROOMS else -1


def test_there_is_no_circle():
    graph = {module: set(imports(module)) & set(MODULES) for module in MODULES}
    assert len(list(TopologicalSorter(graph).static_order())) == len(MODULES) > 50


def test_data_flows_one_way():
    """Each room of `algorithms` imports only those before it, and none imports QGIS."""
    for module in (each for each in MODULES if each.startswith("algorithms")):
        banned = {"qgis", "processing", "plugin", "osgeo"}
        banned |= set() if module.startswith("algorithms.api") else {"geopandas", "pandas"}
        banned -= {"osgeo"} if module.endswith("downloads.extract") else set()  # it has a stand-in
        for name in imports(module):
            assert name.split(".")[0] not in banned, module
            assert not name.startswith("algorithms") or rank(name) <= rank(module), (module, name)


def test_no_folder_is_crowded():
    """Those with one file for each tool aside."""
    counts = Counter(path.parent for path in MODULES.values())
    assert {folder.name for folder, count in counts.items() if count > 14} <= {"declared", "tools"}


def is_packed(node):
    """Whether it is `a, b = x, y`, other than a swap or an update that needs the old values."""
    if not (isinstance(node, ast.Assign) and isinstance(node.value, ast.Tuple)):
        return False
    targets = getattr(node.targets[0], "elts", [])
    values = node.value.elts
    if not targets or any(isinstance(each, ast.Starred) for each in [*targets, *values]):
        return False
    assigned = set()
    for target, value in zip(targets, values):
        if assigned & {ast.unparse(each) for each in ast.walk(value)}:
            return False
        assigned.add(ast.unparse(target))
    return True


def test_no_assignment_packs_unrelated_values():
    for code, expected in {
        "a, b = x, a.y + b": False,
        "a, b = b, x": True,
        "a = x, y": False,
    }.items():
        assert is_packed(ast.parse(code).body[0]) == expected
    scripts = [path for folder in ("scripts", "bench") for path in (ROOT / folder).glob("*.py")]
    packed = [
        f"{path.relative_to(ROOT)}:{node.lineno}"
        for path in [*MODULES.values(), *scripts]
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if is_packed(node)
    ]
    assert packed == []


def test_no_class_name_stands_in_two_folders():
    folders = {}
    for path in MODULES.values():
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ClassDef):
                folders.setdefault(node.name, set()).add(str(path.parent.relative_to(ROOT)))
    assert {name: sorted(found) for name, found in folders.items() if len(found) > 1} == {}
