/* The two passes where a column fits a word: a step is a look-up for each byte of it. */
#include "layout.h"

/* For each byte of a set of nodes, and each value, the nodes at the other ends of their arcs. */
typedef Word Images[CHUNKS][256][MOST_COLUMNS];

typedef struct {
    Images targets[KINDS], sources[KINDS];
    Word alive[LAYERS + 1];
} Work;

static void add_arc(Images images, int from, int column, int to)
{
    for (int set = 0; set < 256; set++)
        if (set >> from % 8 & 1)
            images[from / 8][set][column] |= (Word)((Word)1 << to);
}

static void prepare(Work *work)
{
    for (int kind = 0; kind < KINDS; kind++)
        for (int m = kinds[kind].first; m < kinds[kind].stop; m++)
            for (int j = moves[m].low; j < moves[m].high; j++)
                for (int k = moves[m].first; k < moves[m].stop; k++) {
                    add_arc(work->targets[kind], arcs[2 * k], j, arcs[2 * k + 1]);
                    add_arc(work->sources[kind], arcs[2 * k + 1], j, arcs[2 * k]);
                }
}

static inline void look_up(Images images, Word nodes, Word *found)
{
    for (int j = 0; j < MOST_COLUMNS; j++)
        found[j] = images[0][nodes & 255][j];
    for (int chunk = 1; chunk < CHUNKS; chunk++)
        for (int j = 0; j < MOST_COLUMNS; j++)
            found[j] |= images[chunk][(uint64_t)nodes >> 8 * chunk & 255][j];
}

static int narrow(unsigned char *cells, const Layer *layers, Work *work)
{
    Word found[MOST_COLUMNS], nodes = 1;
    for (int i = LAYERS - 1; i >= 0; i--) {
        const unsigned char *row = cells + layers[i].cell;
        work->alive[i + 1] = nodes;
        look_up(work->sources[layers[i].kind], nodes, found);
        nodes = 0;
        for (int j = 0; j < MOST_COLUMNS; j++)
            nodes |= found[j] & (Word)-(row[j] != 0);
    }
    if (!nodes)
        return NO_SOLUTION;
    for (int i = 0; i < LAYERS; i++) {
        unsigned char *row = cells + layers[i].cell;
        const Word alive = work->alive[i + 1];
        look_up(work->targets[layers[i].kind], nodes, found);
        nodes = 0;
        for (int j = 0; j < MOST_COLUMNS; j++) {
            nodes |= found[j] & (Word)-(row[j] != 0);
            row[j] &= (unsigned char)-((found[j] & alive) != 0);
        }
        nodes &= alive;
    }
    return FILTERED;
}
