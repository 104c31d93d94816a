// A roster with the model and the strategy of examples/roster_solving.py: the variable with the
// most failures for its size, a random value, and Luby restarts from 100 failures.
//
// Argument: the time limit in seconds.
// Input:  the cells and the values; the automaton's accepting states and its transitions (the start
//         is 0); the number of sequences, and each one's cells; then to the end (value, least,
//         most, cells) for each count. Each list comes after its length.
// Output: "sat", "unsat" or "open", the seconds, then the value of each cell.

#include <chrono>
#include <gecode/int.hh>
#include <gecode/search.hh>
#include <iostream>
#include <memory>
#include <vector>

using namespace Gecode;

static int number() {
  int value;
  std::cin >> value;
  return value;
}

static DFA automaton() {
  std::vector<int> accepting(number());
  for (int& state : accepting) std::cin >> state;
  std::vector<DFA::Transition> arcs(number() / 3);
  for (DFA::Transition& arc : arcs) std::cin >> arc.i_state >> arc.symbol >> arc.o_state;
  accepting.push_back(-1);
  arcs.emplace_back(-1, 0, 0);
  return DFA(0, arcs.data(), accepting.data());
}

struct Roster : Space {
  IntVarArray x;
  Roster(int cells, int values, const DFA& rule) : x(*this, cells, 0, values - 1) {
    for (int left = number(); left > 0; left--) extensional(*this, listed(), rule);
    for (int value, least, most; std::cin >> value >> least >> most;) {
      IntVarArgs column = listed();
      if (least == most) {
        count(*this, column, value, IRT_EQ, least);
      } else {
        count(*this, column, value, IRT_GQ, least);
        count(*this, column, value, IRT_LQ, most);
      }
    }
    Rnd random(1);
    branch(*this, x, tiebreak(INT_VAR_AFC_SIZE_MAX(), INT_VAR_RND(random)), INT_VAL_RND(random));
  }
  IntVarArgs listed() {
    IntVarArgs cells(number());
    for (IntVar& cell : cells) cell = x[number()];
    return cells;
  }
  Roster(Roster& other) : Space(other) { x.update(*this, other.x); }
  Space* copy() override { return new Roster(*this); }
};

int main(int, char** arguments) {
  int cells = number(), values = number();
  DFA rule = automaton();
  auto start = std::chrono::steady_clock::now();
  Roster roster(cells, values, rule);
  Search::TimeStop stop(1000 * std::stod(arguments[1]));
  Search::Options options;
  options.stop = &stop;
  options.cutoff = Search::Cutoff::luby(100);
  RBS<Roster, DFS> search(&roster, options);
  std::unique_ptr<Roster> found(search.next());
  std::chrono::duration<double> spent = std::chrono::steady_clock::now() - start;
  std::cout << (found ? "sat" : search.stopped() ? "open" : "unsat") << ' ' << spent.count();
  for (int cell = 0; found && cell < cells; cell++) std::cout << ' ' << found->x[cell].val();
  std::cout << '\n';
}
