/* Several totals beside the nodes: each value is kept for a solution that has it.
   The totals only grow, and each has an upper bound. */
#include "moves.h"

enum Standing { ABSENT, DOUBTED, PROVED };
enum Outcome { REFUTED, FOUND, UNDECIDED };

#define MOST_PATHS 64   /* that the tolls are fitted to */
#define DEAD_ENDS 65536 /* that are remembered */
#define NOISE_BITS 22   /* of a cost, below the price */
#define FAR_AWAY ((int64_t)1 << 62)

typedef int32_t Sums[TOTALS];

typedef struct {
    int64_t cost;
    Sums sums;
} Path;

/* A way on from a node. The one with the least excess over the bounds is tried first. */
typedef struct {
    double excess;
    int64_t cost;
    int move, target, is_proved;
} Choice;

/* A node, and those sums so far that can still matter. `search` tells when it was found. */
typedef struct {
    int64_t search;
    int node;
    Sums sums;
} DeadEnd;

/* Tolls are Lagrange multipliers: they weigh the totals into one, which solutions also keep. */
typedef struct {
    int64_t weights[TOTALS];
    double excesses[MOST_PATHS][TOTALS], rows[TOTALS + 1][MOST_PATHS + TOTALS + 1];
    Sums sums[MOST_PATHS];
    int paths, ignored[TOTALS];
} Tolls;

/* A class of values goes by its first column. What is about a move is by its place in its kind. */
typedef struct {
    const Layer *layers;
    unsigned char standing[LAYERS][MOST_COLUMNS + 1];
    int64_t costs[LAYERS][MOST_MOVES], budget, search;
    Sums least[NODES], most[NODES], steps;
    Path before[NODES], after[NODES], prefix[LAYERS + 1];
    Choice choices[LAYERS][MOST_MOVES];
    int left[LAYERS], witness[LAYERS];
    DeadEnd dead_ends[DEAD_ENDS];
    Tolls tolls;
    uint32_t seed;
} Work;

static void prepare(Work *work)
{
    for (int t = 0; t < TOTALS; t++) {
        work->steps[t] = 1;
        for (int m = 0; m < kinds[KINDS - 1].stop; m++)
            if (gains[moves[m].gains + t] > work->steps[t])
                work->steps[t] = gains[moves[m].gains + t];
    }
}

static const Move *moves_of(const Work *work, int layer)
{
    return moves + kinds[work->layers[layer].kind].first;
}

static int count_of(const Work *work, int layer)
{
    const Kind *kind = &kinds[work->layers[layer].kind];
    return kind->stop - kind->first;
}

static int64_t toll_of(const Work *work, const int32_t *sums)
{
    int64_t toll = 0;
    for (int t = 0; t < TOTALS; t++)
        toll += work->tolls.weights[t] * sums[t];
    return toll;
}

static int64_t too_dear(const Work *work)
{
    return (toll_of(work, highs) + 1) << NOISE_BITS;
}

static int fits(const int32_t *head, const int32_t *middle, const int32_t *tail)
{
    int over = 0;
    for (int t = 0; t < TOTALS; t++)
        over |= head[t] + middle[t] + tail[t] > highs[t];
    return !over;
}

/* One step of the simplex method, where `last` is the column of the values. 0 at the end. */
static int pivot(Tolls *tolls, int last)
{
    double *best = NULL, *costs = tolls->rows[TOTALS];
    int column = 0;
    for (int k = 1; k < last; k++)
        column = costs[k] < costs[column] ? k : column;
    for (int t = 0; t < TOTALS; t++) {
        double *row = tolls->rows[t];
        if (row[column] > 1e-9 && (!best || row[last] / row[column] < best[last] / best[column]))
            best = row;
    }
    if (costs[column] > -1e-12 || !best)
        return 0;
    for (int t = 0; t <= TOTALS; t++) {
        double *row = tolls->rows[t];
        const double times = row[column] / best[column];
        for (int k = 0; k <= last && row != best; k++)
            row[k] -= times * best[k];
    }
    return 1;
}

/* Weights on both sides of one total tell no paths apart. The slack side goes. */
static void ignore_slack(Work *work)
{
    Tolls *tolls = &work->tolls;
    const double *excess = tolls->excesses[tolls->paths - 1];
    int tightest = -1;
    for (int k = 1; k < tolls->paths; k++)
        if (toll_of(work, tolls->sums[k]) != toll_of(work, tolls->sums[0]))
            return;
    for (int t = 0; t < TOTALS; t++)
        if (tolls->weights[t] && (tightest < 0 || excess[t] > excess[tightest]))
            tightest = t;
    for (int t = 0; t < TOTALS; t++)
        tolls->ignored[t] |= tolls->weights[t] && t != tightest;
}

/* Take the weights under which the lightest path so far is heaviest: the duals of a game. */
static void learn(Work *work, const int32_t *sums)
{
    Tolls *tolls = &work->tolls;
    const int32_t *steps = work->steps;
    const int paths = ++tolls->paths, last = paths + TOTALS;
    double least = 0, greatest = 1e-100, *duals = tolls->rows[TOTALS] + paths;
    for (int t = 0; t < TOTALS; t++) {
        tolls->sums[paths - 1][t] = sums[t];
        tolls->excesses[paths - 1][t] = (double)(sums[t] - highs[t]) / steps[t];
        for (int k = 0; k < paths; k++)
            least = tolls->excesses[k][t] < least ? tolls->excesses[k][t] : least;
    }
    if (paths > 2)
        ignore_slack(work);
    for (int k = 0; k <= last; k++) {
        for (int t = 0; t < TOTALS; t++)
            if (k < paths)
                tolls->rows[t][k] = tolls->ignored[t] ? 1 : tolls->excesses[k][t] + 1 - least;
            else
                tolls->rows[t][k] = k == paths + t || k == last;
        tolls->rows[TOTALS][k] = -(k < paths);
    }
    for (int turn = 0; turn < 4 * last && pivot(tolls, last); turn++)
        continue;
    for (int t = 0; t < TOTALS; t++) {
        duals[t] = duals[t] > 0 ? duals[t] / steps[t] : 0;
        greatest = duals[t] > greatest ? duals[t] : greatest;
    }
    for (int t = 0; t < TOTALS; t++)
        tolls->weights[t] = (int64_t)(duals[t] / greatest * 16384 + 0.5);
}

/* The least and the most of each total from each node on. `most` is -1 at a dead end. */
static void find_extremes(Work *work)
{
    for (int node = 0; node < NODES - 1; node++)
        for (int t = 0; t < TOTALS; t++) {
            work->least[node][t] = 1 << 30;
            work->most[node][t] = -1;
        }
    for (int i = LAYERS - 1; i >= 0; i--)
        for (int m = 0; m < count_of(work, i); m++) {
            const Move *move = moves_of(work, i) + m;
            const int32_t *gain = gains + move->gains;
            for (int k = move->first; k < move->stop && work->standing[i][move->low]; k++) {
                const int source = work->layers[i].node + arcs[2 * k];
                const int target = work->layers[i + 1].node + arcs[2 * k + 1];
                int32_t *least = work->least[source], *most = work->most[source];
                if (work->most[target][0] < 0)
                    continue;
                for (int t = 0; t < TOTALS; t++) {
                    const int32_t low = work->least[target][t] + gain[t];
                    const int32_t high = work->most[target][t] + gain[t];
                    least[t] = low < least[t] ? low : least[t];
                    most[t] = high > most[t] ? high : most[t];
                }
            }
        }
}

/* A move's price is its toll, or 1 for leaving the witness. Noise below it breaks ties. */
static void set_costs(Work *work, int near_witness)
{
    for (int i = 0; i < LAYERS; i++)
        for (int m = 0; m < count_of(work, i); m++) {
            const Move *move = moves_of(work, i) + m;
            const int standing = work->standing[i][move->low];
            const int64_t price =
                near_witness ? move->low != work->witness[i] : toll_of(work, gains + move->gains);
            work->seed = work->seed * 1664525u + 1013904223u;
            work->costs[i][m] = standing == ABSENT
                ? -1 : (price << NOISE_BITS) + (work->seed >> 29) + 8 * (standing == PROVED);
        }
}

/* The cheapest path from each node to the end, or else from the root to it. */
static void find_cheapest(Work *work, int onward)
{
    Path *paths = onward ? work->after : work->before;
    for (int node = 0; node < NODES; node++)
        paths[node].cost = FAR_AWAY;
    memset(&paths[onward ? NODES - 1 : 0], 0, sizeof(Path));
    for (int step = 0; step < LAYERS; step++) {
        const int i = onward ? LAYERS - 1 - step : step;
        const Path *known = paths + work->layers[i + onward].node;
        Path *unknown = paths + work->layers[i + 1 - onward].node;
        for (int m = 0; m < count_of(work, i); m++) {
            const Move *move = moves_of(work, i) + m;
            const int64_t cost = work->costs[i][m];
            if (cost < 0)
                continue;
            work->budget -= move->stop - move->first;
            for (int k = move->first; k < move->stop; k++) {
                const Path *near_end = known + arcs[2 * k + onward];
                Path *path = unknown + arcs[2 * k + 1 - onward];
                if (near_end->cost + cost < path->cost) {
                    path->cost = near_end->cost + cost;
                    for (int t = 0; t < TOTALS; t++)
                        path->sums[t] = near_end->sums[t] + gains[move->gains + t];
                }
            }
        }
    }
}

/* Try the cheapest path through each arc in doubt. Too high a toll refutes it. */
static void judge(Work *work, int near_witness)
{
    const int64_t limit = near_witness ? FAR_AWAY : too_dear(work);
    set_costs(work, near_witness);
    find_cheapest(work, 0);
    find_cheapest(work, 1);
    for (int i = 0; i < LAYERS; i++) {
        int hopeful = 0;
        for (int m = 0; m < count_of(work, i); m++) {
            const Move *move = moves_of(work, i) + m;
            unsigned char *standing = &work->standing[i][move->low];
            for (int k = move->first; k < move->stop && *standing == DOUBTED; k++) {
                const Path *head = &work->before[work->layers[i].node + arcs[2 * k]];
                const Path *tail = &work->after[work->layers[i + 1].node + arcs[2 * k + 1]];
                if (head->cost + work->costs[i][m] < limit - tail->cost) {
                    hopeful = 1;
                    if (fits(head->sums, gains + move->gains, tail->sums))
                        *standing = PROVED;
                }
            }
            if (m + 1 == count_of(work, i) || move[1].low != move->low) {
                *standing = hopeful || *standing == PROVED ? *standing : (unsigned char)ABSENT;
                hopeful = 0;
            }
        }
    }
}

/* Whether this search has found no way on from a node with these sums. `note` records that. */
static int is_dead(Work *work, int node, const int32_t *sums, int note)
{
    DeadEnd state, *slot;
    uint32_t hash = (uint32_t)node;
    for (int t = 0; t < TOTALS; t++) {
        state.sums[t] = sums[t] + work->most[node][t] > highs[t] ? sums[t] : -1;
        hash = (hash ^ hash >> 15) * 2654435761u + (uint32_t)state.sums[t];
    }
    state.search = work->search;
    state.node = node;
    slot = &work->dead_ends[(hash * 2654435761u >> 16) % DEAD_ENDS];
    if (note)
        *slot = state;
    return slot->search == state.search && slot->node == node
        && !memcmp(slot->sums, state.sums, sizeof(Sums));
}

static int target_of(const Move *move, int source)
{
    int first = move->first, stop = move->stop;
    while (stop - first > 1) {
        const int middle = first + (stop - first) / 2;
        if ((int)arcs[2 * middle] <= source)
            first = middle;
        else
            stop = middle;
    }
    return (int)arcs[2 * first] == source ? (int)arcs[2 * first + 1] : -1;
}

static int is_better(const Choice *a, const Choice *b)
{
    if (a->excess != b->excess)
        return a->excess < b->excess;
    return a->is_proved != b->is_proved ? b->is_proved : a->cost < b->cost;
}

static void extend(Work *work, int i, int m)
{
    const int32_t *gain = gains + moves_of(work, i)[m].gains;
    work->prefix[i + 1].cost = work->prefix[i].cost + work->costs[i][m];
    for (int t = 0; t < TOTALS; t++)
        work->prefix[i + 1].sums[t] = work->prefix[i].sums[t] + gain[t];
}

/* List the ways on from a node, with the most promising last. */
static void list_choices(Work *work, int i, int node, int64_t limit)
{
    Choice *choices = work->choices[i], choice;
    const Path *longer = &work->prefix[i + 1];
    work->left[i] = 0;
    work->budget -= 8 * count_of(work, i);
    for (int m = 0; m < count_of(work, i); m++) {
        const Move *move = moves_of(work, i) + m;
        int place = work->costs[i][m] < 0 ? -1 : target_of(move, node - work->layers[i].node);
        if (place < 0)
            continue;
        choice.move = m;
        choice.target = work->layers[i + 1].node + place;
        choice.cost = work->prefix[i].cost + work->costs[i][m] + work->after[choice.target].cost;
        if (choice.cost >= limit
            || !fits(work->prefix[i].sums, gains + move->gains, work->least[choice.target]))
            continue;
        extend(work, i, m);
        choice.is_proved = work->standing[i][move->low] == PROVED;
        choice.excess = 0;
        for (int t = 0; t < TOTALS; t++) {
            const int32_t over = longer->sums[t] + work->after[choice.target].sums[t] - highs[t];
            if (over > 0)
                choice.excess += (double)over / work->steps[t];
        }
        for (place = work->left[i]++; place && is_better(&choices[place - 1], &choice); place--)
            choices[place] = choices[place - 1];
        choices[place] = choice;
    }
}

/* Look for a solution, depth first, for so many steps. */
static int dive(Work *work, int64_t steps)
{
    const int64_t limit = too_dear(work);
    int i = 0;
    list_choices(work, 0, 0, limit);
    while (steps-- > 0 && work->budget >= 0) {
        const Choice *choice;
        if (!work->left[i]) {
            if (!i--)
                return REFUTED;
            is_dead(work, work->choices[i][--work->left[i]].target, work->prefix[i + 1].sums, 1);
            continue;
        }
        choice = &work->choices[i][work->left[i] - 1];
        work->witness[i] = moves_of(work, i)[choice->move].low;
        if (i == LAYERS - 1)
            return FOUND;
        extend(work, i, choice->move);
        if (is_dead(work, choice->target, work->prefix[i + 1].sums, 0))
            work->left[i]--;
        else
            list_choices(work, ++i, choice->target, limit);
    }
    return UNDECIDED;
}

/* Look for a solution with one class of values. Better tolls and longer dives take turns. */
static int find_witness(Work *work, int layer, int label)
{
    work->search++;
    work->tolls.paths = 0;
    memset(work->tolls.ignored, 0, sizeof work->tolls.ignored);
    for (int attempt = 0; attempt < MOST_PATHS && work->budget >= 0; attempt++) {
        int outcome;
        set_costs(work, 0);
        for (int m = 0; m < count_of(work, layer); m++)
            if (moves_of(work, layer)[m].low != label)
                work->costs[layer][m] = -1;
        find_cheapest(work, 1);
        if (work->after[0].cost >= too_dear(work))
            return REFUTED;
        outcome = dive(work, (LAYERS + 8) * (2 + ((int64_t)1 << attempt / 2)));
        if (outcome != UNDECIDED)
            return outcome;
        learn(work, work->after[0].sums);
    }
    return UNDECIDED;
}

static int settle(Work *work)
{
    find_extremes(work);
    if (!fits(work->prefix[0].sums, work->prefix[0].sums, work->least[0]))
        return NO_SOLUTION;
    judge(work, 0);
    for (int i = 0; i < LAYERS; i++) {
        int proved = 0;
        for (int m = 0; m < count_of(work, i); m++) {
            const int label = moves_of(work, i)[m].low;
            if (work->standing[i][label] == DOUBTED) {
                const int outcome = find_witness(work, i, label);
                if (outcome == UNDECIDED)
                    return RULE_EXACT ? OUT_OF_WORK : FILTERED;
                work->standing[i][label] = ABSENT;
                for (int k = 0; outcome == FOUND && k < LAYERS; k++)
                    work->standing[k][work->witness[k]] = PROVED;
                judge(work, outcome == FOUND);
            }
            proved |= work->standing[i][label] == PROVED;
        }
        if (!proved)
            return NO_SOLUTION;
    }
    return FILTERED;
}

static int narrow(unsigned char *cells, const Layer *layers, Work *work)
{
    int verdict;
    work->layers = layers;
    work->budget = most_work;
    work->seed = 0;
    memset(work->tolls.weights, 0, sizeof work->tolls.weights);
    for (int i = 0; i < LAYERS; i++)
        for (int m = 0; m < count_of(work, i); m++) {
            const Move *move = moves_of(work, i) + m;
            work->standing[i][move->low] = is_open(move, cells + layers[i].cell) ? DOUBTED : ABSENT;
        }
    verdict = settle(work);
    for (int i = 0; i < LAYERS && verdict == FILTERED; i++) {
        unsigned char *row = cells + layers[i].cell;
        int done = 0; /* The moves are in order of their columns. */
        for (int m = 0; m < count_of(work, i); m++) {
            const Move *move = moves_of(work, i) + m;
            if (work->standing[i][move->low] != ABSENT && move->low >= done) {
                memset(row + done, 0, (size_t)(move->low - done));
                done = move->high;
            }
        }
        memset(row + done, 0, (size_t)(layers[i].columns - done));
    }
    return verdict;
}
