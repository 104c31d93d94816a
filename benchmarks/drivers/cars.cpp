// Car sequencing with the model and the branching of examples/car_sequencing.py.
//
// Argument: the time limit in seconds.
// Input:  cars, options, classes; (most, width, total) for each option; the demand and the flags
//         of each class; then the positions in branching order.
// Output: "sat", "unsat" or "open", the failures, the seconds, then the class at each position.

#include <chrono>
#include <gecode/int.hh>
#include <gecode/search.hh>
#include <iostream>
#include <memory>
#include <vector>

using namespace Gecode;

struct Option {
  int most, width, total;
};

// A state is the number of ones so far, and the last width - 1 flags.
static DFA station(const Option& option) {
  int histories = 1 << (option.width - 1);
  std::vector<DFA::Transition> arcs;
  std::vector<int> accepting;
  for (int history = 0; history < histories; history++) {
    accepting.push_back(option.total * histories + history);
    for (int ones = 0; ones <= option.total; ones++)
      for (int flag = 0; flag < 2; flag++)
        if (__builtin_popcount(history) + flag <= option.most && ones + flag <= option.total)
          arcs.emplace_back(ones * histories + history, flag,
                            (ones + flag) * histories + (2 * history + flag) % histories);
  }
  arcs.emplace_back(-1, 0, 0);
  accepting.push_back(-1);
  return DFA(0, arcs.data(), accepting.data());
}

struct Line : Space {
  IntVarArray x;
  explicit Line(std::istream& in) {
    int cars, option_count, classes;
    in >> cars >> option_count >> classes;
    std::vector<Option> options(option_count);
    for (Option& option : options) in >> option.most >> option.width >> option.total;
    x = IntVarArray(*this, cars, 0, classes - 1);
    std::vector<IntArgs> needs(option_count, IntArgs(classes));
    for (int index = 0, demand; index < classes; index++) {
      in >> demand;
      count(*this, x, index, IRT_EQ, demand);
      for (IntArgs& flags : needs) in >> flags[index];
    }
    for (int k = 0; k < option_count; k++) {
      BoolVarArgs has(*this, cars, 0, 1);
      IntSharedArray flags(needs[k]);
      for (int car = 0; car < cars; car++) element(*this, flags, x[car], has[car]);
      extensional(*this, has, station(options[k]));
    }
    IntVarArgs order;
    for (int position; in >> position;) order << x[position];
    branch(*this, order, INT_VAR_NONE(), INT_VAL_MIN());
  }
  Line(Line& other) : Space(other) { x.update(*this, other.x); }
  Space* copy() override { return new Line(*this); }
};

int main(int, char** arguments) {
  auto start = std::chrono::steady_clock::now();
  Search::TimeStop stop(1000 * std::stod(arguments[1]));
  Search::Options options;
  options.stop = &stop;
  Line line(std::cin);
  DFS<Line> search(&line, options);
  std::unique_ptr<Line> found(search.next());
  std::chrono::duration<double> spent = std::chrono::steady_clock::now() - start;
  std::cout << (found ? "sat" : search.stopped() ? "open" : "unsat") << ' '
            << search.statistics().fail << ' ' << spent.count();
  for (int car = 0; found && car < found->x.size(); car++) std::cout << ' ' << found->x[car].val();
  std::cout << '\n';
}
