/* Stands for a call's tables, so that the kit can be compiled where it lies.
   Here x has two positions with the values 0 and 1, which add up to 1. */
#ifndef TREILLE_EXAMPLE_H
#define TREILLE_EXAMPLE_H

#include "types.h"

#define RULE_CELLS 4
#define RULE_POSITIONS 2
#define RULE_VALUES 2
#define RULE_EXACT 1

enum {
    LAYERS = 2, NODES = 3, WIDEST = 1, KINDS = 1, MOST_MOVES = 2, MOST_COLUMNS = 2,
    TOTALS = 1, WORDS = 1, CHUNKS = 1, ARGUMENTS = 1, STRETCHES = 1, READERS = 1,
    REPEATS = 0, MASK_CELL = 0, DECIDES = 1
};

typedef uint8_t Node;
typedef uint8_t Word;

static const int64_t most_work = 1000;
static const Node arcs[] = {0, 0}, links[] = {0, 0};
static const Move moves[] = {{0, 1, 0, 1, 0}, {1, 2, 0, 1, 1}};
static const int32_t gains[] = {0, 1}, lows[] = {1}, highs[] = {1};
static const Kind kinds[] = {{0, 2, 1, 0, 0}};
static const int pattern[] = {0};
static const Stretch stretches[] = {{0, 1, 2}};
static const Argument arguments[] = {{"x", 1, 2, 2, 0, 0, NULL}};
static const Readers readers[] = {{0, 1, 2}};
static const char *const value_names[] = {""};
static const int name_sizes[] = {0}, first_names[] = {0, 0};
static const char no_mask[] = "";

#endif
