"""An oracle for sequences too long to enumerate: brute force that merges equal prefixes.

It takes the ground checker's own steps, and so shares no code with the propagators' lowering.
The spec may read its sequences only by scanning them, or for their lengths.
"""

from collections import Counter, defaultdict
from functools import cached_property
from itertools import product

import treille
from harness import Case
from treille.automata.checker import Checker
from treille.automata.scans import steps


class TooLarge(Exception):
    """The prefixes do not merge enough."""


class LongCase(Case):
    """Has `supported` and `count`, but does not list its solutions."""

    most_arcs = 200_000

    def count(self):
        return self._answers[0]

    def supported(self):
        count, used = self._answers
        found = {}
        for name, kind in self.constraint.arguments.items():
            if kind == "var":
                found[name] = sorted(used[name])
            elif kind == "var[]":
                found[name] = [
                    sorted(used[f"{name}[{k}]"]) for k in range(len(self.arguments[name]))
                ]
        return found if count else None

    @cached_property
    def _answers(self):
        """The number of solutions, and the values that they give each variable."""
        spec, kinds = self.constraint.definition, self.constraint.arguments
        names, domains = dict(self.arguments), {}
        for name, kind in kinds.items():
            if kind == "set":
                names[name] = treille.Domain(names[name])
            elif kind == "var[]":
                names[name] = [f"{name}[{k}]" for k in range(len(names[name]))]
                domains.update(zip(names[name], self.arguments[name], strict=True))
        results = {result.argument for result in spec.returns}
        given = [name for name, kind in kinds.items() if kind == "var" and name not in results]
        count, used = 0, defaultdict(set)
        for values in product(*(names[name] for name in given)):
            chosen = dict(zip(given, values, strict=True))
            found = self._search(Checker(spec), names | chosen, domains, used)
            count += found
            for name in given if found else ():
                used[name].add(chosen[name])
        return count, used

    def _search(self, checker, names, domains, used):
        layers, last = self._layers(checker, names, domains)
        count, alive = 0, set()
        for node, words in last.items():
            ends = [checker.results(one, names) for one in node[0] if checker.accepts(one, names)]
            for results in {tuple(end) for end in ends if end is not None}:
                if all(names[name] is None or value in names[name] for name, value in results):
                    count += words
                    alive.add(node)
                    for name, value in results:
                        used[name].add(value)
        for arcs in reversed(layers):
            kept = [(source, chosen) for source, chosen, target in arcs if target in alive]
            alive = {source for source, _ in kept}
            for variable, value in {pair for _, chosen in kept for pair in chosen}:
                used[variable].add(value)
        return count

    def _layers(self, checker, names, domains):
        """Arcs between nodes (the runs alive, the values that later steps read), and the last
        nodes with the number of words that reach each."""
        scans = enumerate(checker.automaton.scans)
        reads = [(number, read) for number, scan in scans for read in steps(scan, names)]
        last_read = {
            v: k for k, (_, read) in enumerate(reads) for v in read.values() if v in domains
        }
        reads += [(None, {"unread": variable}) for variable in domains if variable not in last_read]
        nodes, layers, seen = Counter({(frozenset(checker.start(names)), ()): 1}), [], set()
        budget = self.most_arcs
        for k, (number, read) in enumerate(reads):
            new = sorted({v for v in read.values() if v in domains} - seen)
            seen.update(new)
            choices = [tuple(zip(new, vs, strict=True)) for vs in product(*map(domains.get, new))]
            if (budget := budget - len(choices) * sum(len(runs) for runs, _ in nodes)) < 0:
                raise TooLarge
            arcs, following = [], Counter()
            for (source, words), chosen in product(nodes.items(), choices):
                runs, known = source[0], dict(source[1] + chosen)
                if number is not None:
                    ground = {name: known.get(value, value) for name, value in read.items()}
                    runs = frozenset(checker.step(number, tuple(runs), ground, names).after)
                if runs:
                    target = (
                        runs,
                        tuple(kv for kv in known.items() if last_read.get(kv[0], 0) > k),
                    )
                    arcs.append((source, chosen, target))
                    following[target] += words
            nodes = following
            layers.append(arcs)
        return layers, nodes
