"""The published rosters of the shift scheduling instances, as calls of one employee's contract."""


def employees(shared, number):
    """For each employee of an instance, the arguments of `employee` in contract.aut."""
    folder = shared / "data" / "shifts"
    sections, lines = {}, []
    for line in (folder / f"Instance{number}.txt").read_text().splitlines():
        if line.startswith("SECTION_"):
            sections[line.removeprefix("SECTION_")] = lines = []
        elif line and not line.startswith("#"):
            lines.append(line.split(","))
    shifts, staff = sections["SHIFTS"], sections["STAFF"]
    code = {"-": 0} | {shift[0]: k for k, shift in enumerate(shifts, 1)}
    days_off = {name: set(map(int, days)) for name, *days in sections["DAYS_OFF"]}
    rows = (folder / "solutions.txt").read_text().split(f"Instance{number} ")[1].splitlines()[1:]
    limits = ["max_minutes", "min_minutes", "max_run", "min_run", "min_rest", "max_weekends"]
    for (name, quotas, *numbers), row in zip(staff, rows, strict=False):
        x = [code[day] for day in row.split()]
        most = dict(pair.split("=") for pair in quotas.split("|"))
        yield dict(zip(limits, map(int, numbers), strict=True)) | {
            "x": x,
            "minutes": [0, *(int(shift[1]) for shift in shifts)],
            "forbidden": [[], *([code[s] for s in shift[2].split("|") if s] for shift in shifts)],
            "most": [len(x), *(int(most[shift[0]]) for shift in shifts)],
            "days_off": days_off.get(name, set()),
        }
