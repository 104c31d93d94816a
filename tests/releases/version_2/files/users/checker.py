def short_runs(x: list[int], most: int) -> bool:
    run = 0
    for shift in x:
        run = run + 1 if shift != 0 else 0
        if run > most:
            return False
    return True
