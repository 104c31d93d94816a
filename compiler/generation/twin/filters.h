/* The public functions, over whichever `narrow` the call has. */
#include "public.h"

typedef struct {
    int is_ready;
    Layout layout;
    Work work;
    unsigned char cells[RULE_CELLS + 1], joined[REPEATS != 0 ? RULE_CELLS + 1 : 1];
} Scratch;

static Scratch shared_scratch;

static Scratch *readied(void *given)
{
    Scratch *scratch = given ? (Scratch *)given : &shared_scratch;
    if (!scratch->is_ready) {
        lay_out(&scratch->layout);
        prepare(&scratch->work);
        scratch->is_ready = 1;
    }
    return scratch;
}

/* A variable that stands in several places has the values that all of them allow. */
static void join_repeats(unsigned char *cells, Scratch *scratch, int outward)
{
    const int *owner = scratch->layout.owner;
    for (int a = 0; a < ARGUMENTS; a++)
        for (int row = 0; row < arguments[a].rows; row++) {
            unsigned char *own = cells + arguments[a].cell + row * arguments[a].columns;
            unsigned char *joint = scratch->joined + scratch->layout.layers[*owner++].cell;
            for (int j = 0; j < arguments[a].columns; j++)
                if (!(outward ? joint : own)[j])
                    (outward ? own : joint)[j] = 0;
        }
}

int rule_filter_cells(unsigned char *cells, void *given)
{
    Scratch *scratch = readied(given);
    unsigned char *narrowed = REPEATS != 0 ? scratch->joined : cells;
    int verdict;
    if (REPEATS != 0) {
        memset(scratch->joined, 1, sizeof scratch->joined);
        join_repeats(cells, scratch, 0);
    }
    verdict = narrow(narrowed, scratch->layout.layers, &scratch->work);
    if (REPEATS != 0 && verdict == FILTERED)
        join_repeats(cells, scratch, 1);
    return verdict;
}

#ifdef RULE_VALUES
int rule_filter_with(unsigned char *mask, void *given)
{
    const size_t size = (size_t)RULE_POSITIONS * RULE_VALUES;
    unsigned char *cells;
    int verdict;
    if (size == RULE_CELLS)
        return rule_filter_cells(mask, given);
    cells = readied(given)->cells;
    memset(cells, 1, RULE_CELLS + 1);
    for (size_t k = 0; k != size; k++)
        cells[MASK_CELL + k] = mask[k];
    verdict = rule_filter_cells(cells, given);
    for (size_t k = 0; k != size; k++)
        mask[k] = cells[MASK_CELL + k];
    return verdict;
}

int rule_filter(unsigned char *mask)
{
    return rule_filter_with(mask, NULL);
}
#endif

static int64_t value_at(const Argument *argument, int column)
{
    return argument->listed ? argument->listed[column] : argument->least + column;
}

static int column_of(const Argument *argument, int64_t value)
{
    int first = 0, stop = argument->columns;
    while (first < stop) {
        const int middle = first + (stop - first) / 2;
        if (value_at(argument, middle) == value)
            return middle;
        if (value_at(argument, middle) < value)
            first = middle + 1;
        else
            stop = middle;
    }
    return -1;
}

long rule_cell(const char *name, long position, int64_t value)
{
    for (const Argument *argument = arguments; argument != arguments + ARGUMENTS; argument++)
        if (!strcmp(argument->name, name) && 0 <= position && position < argument->rows) {
            const int column = column_of(argument, value);
            return column < 0 ? -1 : argument->cell + position * argument->columns + column;
        }
    return -1;
}

size_t rule_scratch_size(void)
{
    return sizeof(Scratch);
}
