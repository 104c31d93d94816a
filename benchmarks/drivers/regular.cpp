// Times extensional() plus status() on one automaton and one list of domains.
//
// Input:  start, the accepting states, the transitions (from, value, to), then the domains.
//         Each list comes after its length.
// Output: the least time in seconds, then "failed" or one line of values for each variable.

#include <chrono>
#include <gecode/int.hh>
#include <iostream>
#include <vector>

using namespace Gecode;
using Clock = std::chrono::steady_clock;

struct Sequence : Space {
  IntVarArray x;
  explicit Sequence(const std::vector<IntSet>& domains) : x(*this, domains.size()) {
    for (int i = 0; i < x.size(); i++) x[i] = IntVar(*this, domains[i]);
  }
  Sequence(Sequence& other) : Space(other) { x.update(*this, other.x); }
  Space* copy() override { return new Sequence(*this); }
};

static int next() {
  int value;
  std::cin >> value;
  return value;
}

static std::vector<int> list() {
  std::vector<int> values(next());
  for (int& value : values) value = next();
  return values;
}

int main() {
  std::ios::sync_with_stdio(false);
  int start = next();
  std::vector<int> accepting = list();
  accepting.push_back(-1);
  std::vector<DFA::Transition> transitions(next());
  for (auto& arc : transitions) arc.i_state = next(), arc.symbol = next(), arc.o_state = next();
  transitions.emplace_back(-1, 0, 0);
  DFA automaton(start, transitions.data(), accepting.data());
  std::vector<IntSet> domains(next());
  for (IntSet& domain : domains) domain = IntSet(IntArgs(list()));

  double best = 1e30, spent = 0;
  for (int runs = 1;; runs++) {
    Sequence space(domains);
    auto before = Clock::now();
    extensional(space, space.x, automaton);
    bool failed = space.status() == SS_FAILED;
    double seconds = std::chrono::duration<double>(Clock::now() - before).count();
    best = std::min(best, seconds);
    spent += seconds;
    if (spent < 0.3 || (runs < 3 && spent < 5)) continue;
    std::cout << best << '\n';
    if (failed) std::cout << "failed\n";
    for (int i = 0; i < space.x.size() && !failed; i++) {
      for (IntVarValues value(space.x[i]); value(); ++value) std::cout << value.val() << ' ';
      std::cout << '\n';
    }
    return 0;
  }
}
