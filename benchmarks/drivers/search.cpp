// Builds and searches the model that racing.py describes.
//
// Arguments: input|weighted, min|max, first|all, the node limit, the time limit in seconds, the
//            copy distance, and how many seconds to spend on repeats.
// Input:  the domains (low, high), the automata (accepting states, then transitions; the start is
//         0), the rules (name, constants, variables). Each list comes after its length.
// Output: whether a limit was hit, nodes, failures, solutions, the least seconds to build and to
//         search, then the first solution.

#include <chrono>
#include <gecode/int.hh>
#include <gecode/search.hh>
#include <iostream>
#include <memory>
#include <string>
#include <type_traits>
#include <vector>

using namespace Gecode;
using Clock = std::chrono::steady_clock;
using Numbers = std::vector<int>;

static Numbers list() {
  int count;
  std::cin >> count;
  Numbers values(count);
  for (int& value : values) std::cin >> value;
  return values;
}

struct Rule {
  std::string name;
  Numbers constants, variables;
};

struct Problem {
  bool weighted, greatest;
  Numbers bounds = list();
  std::vector<DFA> automata;
  std::vector<Rule> rules;

  Problem(bool weighted, bool greatest) : weighted(weighted), greatest(greatest) {
    int count;
    for (std::cin >> count; count > 0; count--) {
      Numbers accepting = list(), words = list();
      std::vector<DFA::Transition> arcs;
      for (size_t k = 0; k < words.size(); k += 3)
        arcs.emplace_back(words[k], words[k + 1], words[k + 2]);
      arcs.emplace_back(-1, 0, 0);
      accepting.push_back(-1);
      automata.emplace_back(0, arcs.data(), accepting.data());
    }
    for (std::string name; std::cin >> name;) rules.push_back({name, list(), list()});
  }
};

// Gecode's Boolean variables are faster than its integers, so a model of 0 and 1 gets them.
template <class Var> struct Model : Space {
  static constexpr bool boolean = std::is_same_v<Var, BoolVar>;
  using Vars = std::conditional_t<boolean, BoolVarArgs, IntVarArgs>;
  std::conditional_t<boolean, BoolVarArray, IntVarArray> x;

  explicit Model(const Problem& problem) : x(*this, problem.bounds.size() / 2) {
    for (int k = 0; k < x.size(); k++)
      x[k] = Var(*this, problem.bounds[2 * k], problem.bounds[2 * k + 1]);
    for (const Rule& rule : problem.rules) post(problem, rule);
    if constexpr (boolean)
      branch(*this, x, problem.weighted ? BOOL_VAR_AFC_MAX() : BOOL_VAR_NONE(),
             problem.greatest ? BOOL_VAL_MAX() : BOOL_VAL_MIN());
    else
      branch(*this, x, problem.weighted ? INT_VAR_AFC_SIZE_MAX() : INT_VAR_NONE(),
             problem.greatest ? INT_VAL_MAX() : INT_VAL_MIN());
  }

  void post(const Problem& problem, const Rule& rule) {
    Vars own;
    for (int variable : rule.variables) own << x[variable];
    const Numbers& constants = rule.constants;
    int half = own.size() / 2;
    if (rule.name == "regular") return extensional(*this, own, problem.automata[constants[0]]);
    if (rule.name == "lex_lesseq") return rel(*this, own.slice(0, 1, half), IRT_LQ, own.slice(half));
    if constexpr (boolean) {
      if (rule.name == "sum") return linear(*this, own, IRT_EQ, constants[0]);
      if (rule.name == "overlap") {
        BoolVarArgs both(*this, half, 0, 1);
        for (int k = 0; k < half; k++) rel(*this, own[k], BOT_AND, own[half + k], both[k]);
        return linear(*this, both, IRT_EQ, constants[0]);
      }
    } else if (rule.name == "atleast") {
      return count(*this, own, constants[1], IRT_GQ, constants[0]);
    }
    throw std::invalid_argument("unknown rule " + rule.name);
  }

  Model(Model& other) : Space(other) { x.update(*this, other.x); }
  Space* copy() override { return new Model(*this); }
};

struct Limits : Search::Stop {
  unsigned long nodes;
  Search::TimeStop time;
  Limits(unsigned long nodes, double seconds) : nodes(nodes), time(1000 * seconds) {}
  bool stop(const Search::Statistics& work, const Search::Options& options) override {
    return work.node >= nodes || (work.node % 64 == 0 && time.stop(work, options));
  }
};

static double since(Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

template <class Var> void race(const Problem& problem, char** arguments) {
  double building = 1e30, searching = 1e30;
  for (auto begun = Clock::now();;) {
    Limits limits(std::stoul(arguments[4]), std::stod(arguments[5]));
    Search::Options options;
    options.stop = &limits;
    options.c_d = std::stoi(arguments[6]);
    auto start = Clock::now();
    Model<Var> model(problem);
    building = std::min(building, since(start));
    start = Clock::now();
    DFS<Model<Var>> search(&model, options);
    std::unique_ptr<Model<Var>> first(search.next());
    long solutions = first != nullptr;
    while (first && std::string(arguments[3]) == "all" && std::unique_ptr<Space>(search.next()))
      solutions++;
    searching = std::min(searching, since(start));
    if (since(begun) < std::stod(arguments[7])) continue;
    std::cout << search.stopped() << ' ' << search.statistics().node << ' '
              << search.statistics().fail << ' ' << solutions << ' ' << building << ' ' << searching;
    for (int k = 0; first && k < first->x.size(); k++) std::cout << ' ' << first->x[k].val();
    std::cout << '\n';
    return;
  }
}

int main(int, char** arguments) {
  std::ios::sync_with_stdio(false);
  Problem problem(std::string(arguments[1]) == "weighted", std::string(arguments[2]) == "max");
  bool boolean = true;
  for (int bound : problem.bounds) boolean &= bound == 0 || bound == 1;
  boolean ? race<BoolVar>(problem, arguments) : race<IntVar>(problem, arguments);
}
