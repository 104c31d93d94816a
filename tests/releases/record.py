"""Record what a release promises, for the tests beside this file to hold later ones to.

    python tests/releases/record.py CHECKOUT tests/releases/version_3

CHECKOUT is the released commit, and `python` must import the treille that was built from it.
The new folder gets:

    names.json, members.json   exported and imported names, and the members of public objects
    flags.json, outputs.json   the command line's flags, and its JSON output on the files
    files/                     specs of the catalogue, the examples and the manual, and data files
    specs.json, data.json      what those specs answer, and what those data files hold
    settings.json              the names of the catalogue and of the limits
    pickles.tar.xz             every spec's constraint, and whatever else the release can pickle
    made.json, objects.json    what the other pickles answer
"""

import ast
import contextlib
import inspect
import pickle
import random
import re
import shutil
import sys
from pathlib import Path

import openpyxl
import release_commands
import release_samples
import treille
from release_answers import answer, plain, signature
from release_files import read_by_example, write_pickles, write_record
from release_interface import describe, imported, members
from treille.bridges import dzn

BLOCK = re.compile(r'^```(\w*)(?: title="([^"]+)")?\n(.*?)^```$', re.MULTILINE | re.DOTALL)
READERS = {
    "cars.txt": "car_sequencing.py",
    "clinic.txt": "shift_files.py",
    "grapes.non": "nonogram.py",
    "plant.dzn": "rotating_workforce.py",
    "tiles.txt": "pentominoes.py",
    "ward.nsp": "nurse_rostering.py",
}
# The catalogue is the installation's own, and the classes of the other two are not treille's.
NOT_STORED = ("catalog", "Propagator", "CPMpy constraint")
WARD = "Ward 3\nName,Mon,Tue,Wed,Remarks\nZoë,day,night,off,\nBo,Night,Day,off,new\n"
WARD += "Cy,,day/night,off,\n"
USERS_FILES = {
    "rest.aut": release_samples.REST.encode(),
    "flawed.aut": release_samples.FLAWED.encode(),
    "ward.csv": WARD.encode(),
    "ward_1252.csv": WARD.replace(",", ";").replace("\n", "\r\n").encode("cp1252"),
    "ward_utf16.csv": WARD.replace(",", "\t").encode("utf-16"),
    "wishes.csv": b"day of week,off,day,night\nMon,3,2,0\nTue,2,0,4\nWed,1,,inf\n",
    "blank.csv": b"Ward 4\n\nname;Mon;Tue;Wed\nAda;night;;\nBo;;;off\n",
    "demand.csv": b",Mon,Tue,Wed\nday,1,1,0\nnight,1,1,1\n",
    "unlabelled_demand.csv": b"day,night\n1,0\n1,1\n0,2\n",
    "checker.py": inspect.getsource(release_samples.short_runs).encode(),
    "numbers.csv": b"1|2|3\n0|0|1\n2||1\n",
    "call.json": b'{"count": 2, "x": ["1..2", 2, [1, 3], "{2, 5}"]}',
    "call.dzn": b"count = 1;\nx = [1, 3, 2];\n",
    "table.dzn": b"d = [| 1, 2 | 1, 0 |];\nq0 = 1;\nF = 1..2;\n",
    "row.xml": release_samples.XCSP3.encode(),
}
WORKBOOK = {
    "Roster": [["name", "Mon", "Tue", "Wed"], ["Ada", "night"], ["Bo", None, None, "off"]],
    "Demand": [[None, "day", "night"], ["Mon", 1, 1], ["Tue", 1, 1], ["Wed", 0, 1]],
}
OPEN = "inflexion count=2 'x=[1..2, 2, {1,3}, {2,5}]'"
COMMAND_LINES = [
    *(
        f"{command} {call}"
        for command in ("check", "propagate", "count", "sample", "solutions", "explain", "repair")
        for call in (
            "inflexion --data call.dzn",
            "rest.aut 'x=[night, day, off]'",
            "rest.aut --data ward.csv",
        )
    ),
    "propagate rest.aut --data ward_1252.csv",
    "propagate rest.aut --data ward_utf16.csv",
    "propagate rest.aut --data ward.csv --row Cy --blank off --ignore Tue",
    "propagate rest.aut --data numbers.csv --delimiter '|' --skip 0 --header 1 --names 0",
    "propagate inflexion --data call.json --limit graph_size=100000",
    "propagate increasing 'x=[1..5000, 2..6000]'",
    f"count {OPEN} --shares",
    "count table.dzn 'x=[1..2] * 4'",
    "count row.xml:row 'x=[0..1] * 5'",
    f"sample {OPEN} -n 2 --seed 1",
    f"explain {OPEN} --why 'x[2]=3'",
    "explain rest.aut 'x=[0..2, night, day]'",
    "repair increasing 'x=[3, 2, 1]' --values 2..2",
    "repair strictly_increasing 'x=[1, 1, 1]' --values 1..1",
    "cheapest rest.aut 'x=[night, any, any]' --costs wishes.csv",
    "cheapest rest.aut --data blank.csv --costs wishes.csv",
    "cover rest.aut --data blank.csv --wanted demand.csv",
    "cover rest.aut --data blank.csv --wanted unlabelled_demand.csv --under 10 --over 1",
    "cover rest.aut --data ward.xlsx:Roster --wanted ward.xlsx:Demand --costs wishes.csv",
    "propagate rest.aut --data ward.xlsx:Roster",
    "count checker.py:short_runs 'x=[0..2] * 5' most=2",
    "count max_width_peak result=2 'x=[0..2] * 5'",
    "render inflexion --format dot",
    f"render {OPEN} -o graph.dot",
    "lint rest.aut inflexion",
    "lint flawed.aut --strict",
    "compare increasing strictly_increasing --length 3 --values 0..2",
    "compare increasing increasing --length 3 --values 0..2",
    "list",
    "list rest.aut",
    "show among",
    "generate inflexion",
    "generate inflexion -o generated.txt",
    "export inflexion --to minizinc",
    f"export {OPEN} --to xcsp3 -o instance.xml",
]


def pages(checkout):
    found = [checkout / "README.md", *sorted(checkout.glob("docs/*.md"))]
    return {page.stem: page.read_text(encoding="utf-8") for page in found}


def programs(checkout):
    """The Python text of the examples and of the manual."""
    paths = [*checkout.glob("examples/*.py"), *checkout.glob("docs/**/*.py")]
    blocks = [block for page in pages(checkout).values() for block in BLOCK.finditer(page)]
    found = [path.read_text(encoding="utf-8") for path in paths]
    return found + [block[3] for block in blocks if block[1] == "python"]


def exported(checkout, mentioned):
    """By dotted name, what treille exports, and each bridge in the manual's table of them."""
    table = pages(checkout)["bridges"].partition("\n## ")[0]
    bridges = re.findall(r"^\| `(\w+)` \|", table, re.MULTILINE)
    found = {"treille.__version__": treille.__version__}
    for module in [treille, *(getattr(treille.bridges, name) for name in bridges)]:
        found[module.__name__] = module
        own = [
            name
            for name, thing in vars(module).items()
            if getattr(thing, "__module__", None) == module.__name__
            and (name in mentioned or name[0].isupper())
        ]
        for name in getattr(module, "__all__", own):
            found[f"{module.__name__}.{name}"] = getattr(module, name)
    del found["treille"]
    return found


def record_interface(checkout, release):
    texts = programs(checkout)
    prose = [BLOCK.sub("", page) for page in pages(checkout).values()]
    spans = " ".join(span for page in prose for span in re.findall(r"`([^`\n]+)`", page))
    code = " ".join(texts)
    mentioned = {*re.findall(r"\w+", spans), *re.findall(r"\.(\w+)", code)}

    things = exported(checkout, mentioned)
    for node in (node for text in texts for node in ast.walk(ast.parse(text))):
        if isinstance(node, ast.ImportFrom) and node.module.partition(".")[0] == "treille":
            names = [f"{node.module}.{alias.name}" for alias in node.names]
            things |= {name: imported(name) for name in names}
    things["treille.cli.main.main"] = release_commands.main
    names = {name: describe(thing) for name, thing in sorted(things.items())}
    for name, entry in names.items():
        # Programs receive most classes, and construct only those that the manual shows them.
        short = name.rpartition(".")[2]
        built = short.endswith("Error") or re.search(rf"\b{short}[()]", f"{spans} {code}")
        if entry["kind"] == "class" and not built:
            entry["parameters"] = None
    write_record(release, "names", names)

    classes = {name.rpartition(".")[2] for name in names if names[name]["kind"] == "class"}
    samples = release_samples.objects()
    if unsampled := (classes & set(treille.__all__)) - set(samples):
        sys.exit(f"release_samples.objects() has no {', '.join(unsampled)}")
    found = {
        f"{label}.{name}": entry
        for label, sample in samples.items()
        for name, entry in members(sample).items()
        if label in classes or name in mentioned or name.startswith("_")
    }
    write_record(release, "members", found)

    catalog = treille.catalog
    entries = {alias: name for name in catalog for alias in (name, *catalog.aliases(name))}
    with treille.limits() as limits:
        write_record(release, "settings", {"catalogue": entries, "limits": list(limits)})


def store_files(checkout, files):
    for folder, pattern in (("catalogue", "checkers/**/*.aut"), ("examples", "examples/*.aut")):
        (files / folder).mkdir(parents=True)
        for path in checkout.glob(pattern):
            shutil.copyfile(path, files / folder / path.name)
    shutil.copytree(checkout / "examples/data", files / "data")
    stored = {f"users/{name}": content for name, content in USERS_FILES.items()}
    for name, page in pages(checkout).items():
        specs = [block[3] for block in BLOCK.finditer(page) if block[1] == "aut"]
        stored |= {f"manual/{name}_{k}.aut": text.encode() for k, text in enumerate(specs, 1)}
    for name, content in stored.items():
        (files / name).parent.mkdir(exist_ok=True)
        (files / name).write_bytes(content)
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in WORKBOOK.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(files / "users/ward.xlsx")


def _drawn(constraint, draw):
    """Small fixed arguments."""
    length = draw.randint(3, 7)
    by_kind = {
        "var": lambda: draw.randint(0, 3),
        "int": lambda: draw.randint(1, 3),
        "var[]": lambda: draw.choices(range(3), k=length),
        "int[]": lambda: draw.choices(range(1, 4), k=draw.choice([2, 3, length])),
        "int[][]": lambda: [draw.choices(range(3), k=draw.randint(2, 3)) for _ in range(3)],
        "set": lambda: draw.sample(range(3), 2),
        "op": lambda: draw.choice(["<", "!=", ">="]),
    }
    return {name: by_kind[kind]() for name, kind in constraint.arguments.items()}


def _opened(constraint, arguments):
    """With more values for each `var`, and for three places of each sequence."""
    opened = dict(arguments)
    for name, kind in constraint.arguments.items():
        given = arguments[name]
        if kind == "var":
            opened[name] = [given - 1, given, given + 1]
        elif kind == "var[]":
            opened[name] = [sorted({v, 0, 1, 2}) for v in given[:3]] + given[3:]
    return opened


def meaning(constraint):
    """A constraint's answers to its own examples, to drawn calls, and to one with open domains."""
    draw = random.Random(0)
    examples = [
        {
            name: list(value) if constraint.arguments[name] == "set" else plain(value)
            for name, value in example.arguments.items()
        }
        for example in constraint.definition.examples
    ]
    calls = [[arguments, answer(constraint, arguments)] for arguments in examples]
    for _ in range(300):
        verdicts = [verdict for _, verdict in calls]
        if min(verdicts.count(True), verdicts.count(False)) >= 2:
            break
        with contextlib.suppress(treille.ArgumentError):  # the spec requires other arguments
            arguments = _drawn(constraint, draw)
            verdict = answer(constraint, arguments)
            if verdicts.count(verdict) < 2:
                calls.append([arguments, verdict])
    longest, _ = max(calls, key=lambda call: (call[1], len(str(call[0]))))
    opened = _opened(constraint, longest)
    calls.append([opened, answer(constraint, opened)])
    return {"signature": signature(constraint), "calls": calls}


def record_stored(checkout, release):
    files, pickles = release / "files", {}
    specs = {
        f"{path.relative_to(files).as_posix()}:{name}": constraint
        for path in sorted(files.rglob("*.aut"))
        for name, constraint in treille.parse_all(path.read_text(encoding="utf-8")).items()
    }
    made = release_samples.made_constraints()
    for name, constraints in (("specs", specs), ("made", made)):
        record = {}
        for label, constraint in constraints.items():
            if name == "made":
                pickles[f"unused/{label}"] = pickle.dumps(constraint, protocol=2)
            record[label] = meaning(constraint)
            pickles[f"used/{label}"] = pickle.dumps(constraint)
        write_record(release, name, record)

    objects = {}
    samples = release_samples.objects()
    samples["wide domain"] = treille.Domain(range(-(10**12), 10**12)) - {5}
    samples["empty domain"] = treille.Domain([])
    for label, sample in samples.items():
        if label in NOT_STORED or label.endswith("picture"):
            continue
        try:
            content = pickle.dumps(sample)
            copy = pickle.loads(content)
        except (treille.Error, TypeError, AttributeError, pickle.PickleError):
            print(f"the release cannot pickle: {label}")
        else:
            pickles[f"objects/{label}"], objects[label] = content, plain(copy)
    write_record(release, "objects", objects)
    # A spec of the catalogue remembers its file. A filler of the same length keeps pickles valid.
    home = bytes(Path(treille.__file__).parent.parent)
    write_pickles(release, {k: v.replace(home, b"_" * len(home)) for k, v in pickles.items()})


def record_data(checkout, release):
    data = {}
    for path in sorted((release / "files/data").iterdir()):
        example = READERS[path.name]
        data[path.name] = {"example": example, "read": read_by_example(checkout, example, path)}
        if path.suffix == ".dzn":
            data[path.name]["items"] = plain(dzn.read(path))
    write_record(release, "data", data)


def record_command_line(release):
    commands = release_commands.commands()
    if untried := set(commands) - {line.split()[0] for line in COMMAND_LINES}:
        sys.exit(f"COMMAND_LINES has no {', '.join(untried)}")
    write_record(release, "flags", {name: release_commands.flags(name) for name in ["", *commands]})
    with release_commands.among_files(release):
        outputs = {line: release_commands.json_output(line) for line in COMMAND_LINES}
    write_record(release, "outputs", outputs)


def main(checkout, release):
    if release.exists():
        sys.exit(f"{release} exists, and the record of a release never changes")
    print(f"recording treille {treille.__version__} from {Path(treille.__file__).parent}")
    store_files(checkout, release / "files")
    record_interface(checkout, release)
    record_stored(checkout, release)
    record_data(checkout, release)
    record_command_line(release)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(*(Path(argument).resolve() for argument in sys.argv[1:]))
