"""A second sample of the same kind, from other searches: for runs of days, number plates, zigzags,
nice strings and identifiers. It was collected once `derive` was built, to see how it fares unseen:
24 of the 32 derived at the first try. `partition` and a `split` in two were added afterwards.
"""
# ruff: noqa: B007, B905, E712, RET503, RET504, RET505, RET507, RET508, SIM102, SIM103, SIM108, SIM110, SIM113, SIM114

import re

from found import collecting

SAMPLE = {}
found = collecting(SAMPLE)
SIGNS = (-1, 0, 2)
PLATE = "A01"

# Runs of days


@found(refused="groupby")
def longest_spell_in_pandas(flags):
    return flags.groupby((~flags).cumsum()).transform("size").max() if flags.any() else 0


@found(wanted=[0, 2])
def longest_spell_of(sales, wanted=0):
    longest = 0
    spell = 0
    for sold in sales:
        if sold == wanted:
            spell += 1
            longest = max(longest, spell)
        else:
            spell = 0
    return longest


@found(refused="days")
def longest_streak_of_dates(dates):
    if not dates:
        return 0
    dates = sorted(set(dates))
    longest = streak = 1
    for k in range(1, len(dates)):
        if (dates[k] - dates[k - 1]).days == 1:
            streak += 1
            longest = max(longest, streak)
        else:
            streak = 1
    return longest


@found(refused="days")
def longest_leave(dates):
    if not dates:
        return 0
    dates = sorted(dates)
    longest = run = 1
    for before, after in zip(dates, dates[1:]):
        if (after - before).days == 1:
            run += 1
            longest = max(longest, run)
        else:
            run = 1
    return longest


@found((0, 1))
def longest_by_pairs(active: list[bool]) -> int:
    run = 0
    runs = list()  # noqa: C408
    last = len(active) - 1
    for k in range(last):
        today = active[k]
        tomorrow = active[k + 1]
        if tomorrow == today and today == 1:
            run += 1
        else:
            runs.append(run)
            run = 0
    return max(runs)


class Settings:
    most_nights = 1


@found(["N", "D", "OFF"], values=["N", "D", "OFF"])
def nights_over_the_limit(row):
    nights = 0
    faults = 0
    for shift in row:
        if shift == "N":
            nights += 1
            if nights > Settings.most_nights:
                faults += 1
        else:
            nights = 0
    return faults


@found(refused="days")
def rule_broken_by_nights(dates):
    nights = 0
    before = None
    for day in sorted(set(dates)):
        if before is not None and (day - before).days == 1:
            nights += 1
        else:
            nights = 1
        if nights > 7:
            return "TOO_MANY_NIGHTS"
        before = day
    return ""


@found("ALP")
def may_be_rewarded(record: str) -> bool:
    absences = 0
    lates = 0
    for day in record:
        if lates >= 3:
            return False
        if day == "A":
            absences += 1
            if absences >= 2:
                return False
            lates = 0
        elif day == "L":
            lates += 1
        else:
            lates = 0
    if absences >= 2 or lates >= 3:
        return False
    else:
        return True


class Exercise:
    def three_odd_in_a_row(self, numbers):
        run = 0
        for number in numbers:
            if number % 2 > 0:
                run += 1
            else:
                run = 0
            if run == 3:
                return True
        return False


found((1, 2))(Exercise().three_odd_in_a_row)

# Number plates


@found(PLATE)
def plate_by_places(plate):
    any_digit = other = zero = False
    for sign in plate:
        if sign.isdigit():
            any_digit = True
            if sign == "0":
                zero_at = plate.index("0")
                zero = True
            else:
                other_at = plate.index(sign)
                other = True
        else:
            continue
    while any_digit == True:
        if other == True and zero == True:
            return other_at < zero_at and plate[other_at : len(plate)].isdigit()
        if other == True and zero == False:
            return plate[other_at : len(plate)].isdigit() and plate.isalnum()
    return plate[0:2].isalpha() and len(plate) >= 2 and len(plate) <= 6 and plate.isalnum()


@found(PLATE + "!")
def plate_by_counting(plate):
    fine = True
    digits = 0
    if len(plate) < 2 or len(plate) > 6:
        fine = False
        return fine
    if plate[0].isdigit() or plate[1].isdigit():
        fine = False
        return fine
    for sign in plate:
        if not sign.isalnum():
            fine = False
            return fine
        if digits > 1 and sign.isalpha():
            fine = False
            return fine
        if sign.isdigit():
            digits += 1
        if digits == 1 and sign == "0":
            fine = False
            return fine
    return fine


@found(PLATE + "!")
def plate_by_flags(plate: str):
    if len(plate) < 2 or len(plate) > 6:
        return False
    if not plate[0].isalpha() or not plate[1].isalpha():
        return False
    met: bool = False
    is_first: bool = True
    for sign in plate:
        if sign.isdigit():
            met = True
            if is_first:
                if sign == "0":
                    return False
                is_first = False
        elif sign.isalpha():
            if met:
                return False
        else:
            return False
    return True


@found(PLATE)
def plate_by_splitting(plate):
    fine = True
    for sign in plate:
        if sign.isalnum() != True:
            fine = False
    if not 2 <= len(plate) <= 6:
        fine = False
    for sign in plate:
        if sign.isdigit() and sign != "0":
            sign = plate.split(sign, 1)
            sign = sign[1]
            if sign.isdigit() != True:
                fine = False
            break
        elif sign.isdigit() and sign == "0":
            fine = False
            break
    return fine


@found(PLATE + "!")
def plate_by_neighbours(plate):
    if len(plate) < 2 or len(plate) > 6:
        return False
    if not plate[0:2].isalpha():
        return False
    for k in range(len(plate)):
        if plate[k].isdecimal():
            if plate[k] == "0" and (k == 0 or plate[k - 1].isalpha()):
                return False
        elif plate[k].isalpha():
            if k > 0 and plate[k - 1].isdecimal():
                return False
        else:
            return False
    return True


def no_leading_zero(plate):
    if "0" not in plate:
        return True
    elif "0" in plate:
        head, zero, tail = plate.partition("0")
        return not head.isalpha()


def digits_last(plate):
    for k in range(len(plate) - 1):
        if plate[k].isdigit() and plate[k + 1].isalpha():
            return False
    return True


@found(PLATE)
def plate_by_helpers(plate):
    if plate.isalnum() and 2 <= len(plate) <= 6 and no_leading_zero(plate) and digits_last(plate):
        return True


@found(PLATE)
def plate_by_its_tail(plate):
    if 6 >= len(plate) >= 2:
        if plate.isalpha():
            return True
        elif plate.isalnum() and plate[0:2].isalpha():
            for sign in plate:
                if sign.isdigit():
                    start = plate.index(sign)
                    if plate[start:].isdigit() and int(sign) != 0:
                        return True
                    else:
                        return False


@found(PLATE + "!")
def plate_by_one_flag(plate):
    if len(plate) < 2 or len(plate) > 6:
        return False
    if not plate[0:2].isalpha():
        return False
    begun = False
    for k in range(len(plate)):
        if plate[k].isdigit():
            if not begun and plate[k] == "0":
                return False
            begun = True
        elif begun and plate[k].isalpha():
            return False
        elif not plate[k].isalnum():
            return False
    return True


# Zigzags


@found("137", values="0123456789")
def digits_zigzag(digits):
    way = int(digits[0]) - int(digits[1])
    k = 1
    while k < len(digits) - 1 and way * (int(digits[k]) - int(digits[k + 1])) < 0:
        k += 1
        way = -way
    return k == len(digits) - 1


@found("137", values="0123456789")
def digits_zigzag_in_a_list(digits):
    way = int(digits[0]) - int(digits[1])
    turns = []
    for k in range(1, len(digits) - 1):
        turns.append(way * (int(digits[k]) - int(digits[k + 1])) < 0)
        way = -way
    return all(turns)


@found(SIGNS)
def signs_alternate(numbers):
    if numbers[0] == 0:
        return False
    plus = numbers[0] > 0
    for k in range(1, len(numbers)):
        if numbers[k] == 0:
            return False
        if plus is True and numbers[k] > 0:
            return False
        if plus is False and numbers[k] < 0:
            return False
        plus = numbers[k] > 0
    return True


@found(SIGNS)
def signs_alternate_by_twos(numbers):
    k = 0
    hits = 0
    if numbers.count(0):
        return False
    while k < len(numbers):
        if numbers[k] < 0:
            hits += 1
        k += 1
        if k == len(numbers):
            break
        if numbers[k] > 0:
            hits += 1
        k += 1
    return hits == 0 or hits == len(numbers)


@found(SIGNS)
def signs_alternate_by_strides(numbers):
    if 0 not in numbers:
        if numbers[0] > 0:
            for k in range(0, len(numbers), 2):
                if numbers[k] < 0:
                    return False
            for k in range(1, len(numbers), 2):
                if numbers[k] > 0:
                    return False
        else:
            for k in range(0, len(numbers), 2):
                if numbers[k] > 0:
                    return False
            for k in range(1, len(numbers), 2):
                if numbers[k] < 0:
                    return False
    else:
        return False
    return True


@found(refused="direction")
def swings_alternate(swings) -> bool:
    if len(swings) < 2:
        return True
    for before, after in zip(swings, swings[1:]):
        if before.direction == after.direction:
            return False
    return True


# Nice strings


def is_clean(word):
    for pair in ["ab", "cd", "pq", "xy"]:
        if pair in word:
            return False
    return True


def has_vowels(word):
    vowels = ["a", "e", "i", "o", "u"]
    count = 0
    for letter in word:
        if letter in vowels:
            count += 1
    return count >= 2


def has_a_double(word):
    before = ""
    for letter in word:
        if letter == before:
            return True
        before = letter
    return False


@found("abe")
def is_nice(word):
    return is_clean(word) and has_vowels(word) and has_a_double(word)


@found("ab")
def has_a_sandwich(word):
    before = ""
    earlier = ""
    for letter in word:
        if letter == earlier:
            return True
        earlier = before
        before = letter
    return False


@found("abe")
def is_nice_by_finding(word):
    for pair in ["ab", "cd", "pq", "xy"]:
        if word.find(pair) != -1:
            return False
        if not has_vowels(word):
            return False
        if not has_a_double(word):
            return False
    return True


def doubles_in_a_row(lefts, rights):
    doubles = 0
    for left, right in zip(lefts, rights):
        if left == right:
            doubles += 1
            if doubles == 2:
                return True
        else:
            doubles = 0
    return False


@found("ab", values="ab")
def has_two_doubles(word):
    if len(word) < 4:
        return False
    evens = word[::2]
    odds = word[1::2]
    if doubles_in_a_row(evens, odds):
        return True
    else:
        return doubles_in_a_row(evens[1:], odds)


# Identifiers


def check_sign(code, signs):
    if len(code) == 0:
        raise LookupError("empty")
    base = len(signs)
    factor = 1
    total = 0
    for sign in code:
        place = signs.find(sign)
        if place == -1:
            raise LookupError("unknown sign")
        term = factor * place
        factor = 1 if factor == 2 else 2
        total += term // base + term % base
    return signs[(base - total % base) % base]


@found("01A ")
def ends_in_its_check_sign(code, signs="01a"):
    code = code.lower().strip()
    if len(code) < 2:
        return False
    last = code[-1].lower().strip()
    try:
        return check_sign(code[:-1], signs) == last
    except LookupError:
        return False


def card_sum(number: str) -> int:
    weights = [7, 3, 1, 9]
    terms = [(ord(number[0]) - 55) * weights[0]]
    terms.extend([int(digit) * weights[k + 2] for k, digit in enumerate(number[2:])])
    return sum(terms) % 10


@found("A07")
def is_a_card(number: str) -> bool:
    if len(number) != 4:
        return False
    else:
        return card_sum(number) == int(number[1])


class Registry:
    PREFIX = "DT"


@found("DTx")
def needs_the_prefix(code: str) -> None:
    if not code.startswith(Registry.PREFIX):
        raise ValueError(f"It must begin with {Registry.PREFIX}.")


@found("a_1-")
def is_an_identifier(word):
    return bool(re.search(r"^[A-z][A-z0-9_]+$", word))


@found(refused="bytearray")
def has_no_control_byte(name):
    for byte in bytearray(name):
        if byte < 32:
            return False
    return True
