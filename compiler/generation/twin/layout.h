/* Where each layer finds its moves, its nodes and its cells. */
#ifndef TREILLE_LAYOUT_H
#define TREILLE_LAYOUT_H

#include "example.h"

enum Verdict { NO_SOLUTION = 0, FILTERED = 1, OUT_OF_WORK = -1 };

/* `node` numbers the first of its sources across all columns. */
typedef struct {
    int kind, node, cell, columns;
} Layer;

/* One more layer marks the last column. `owner` has the layer of each row of the arguments. */
typedef struct {
    Layer layers[LAYERS + 1];
    int owner[LAYERS + REPEATS];
} Layout;

static void lay_out(Layout *layout)
{
    Layer *layer = layout->layers;
    int *owner = layout->owner, width = 1;
    for (int s = 0; s < STRETCHES; s++)
        for (int turn = 0; turn < stretches[s].repeats; turn++)
            for (int k = stretches[s].first; k < stretches[s].stop; k++, layer++) {
                layer->kind = pattern[k];
                layer[1].node = layer->node + width;
                width = kinds[pattern[k]].width;
            }
    for (int r = 0; r < READERS; r++)
        for (int k = 0; k < readers[r].count; k++)
            *owner++ = readers[r].layer + k * readers[r].step;
    owner = layout->owner;
    for (int a = 0; a < ARGUMENTS; a++)
        for (int row = 0; row < arguments[a].rows; row++) {
            layer = &layout->layers[*owner++];
            layer->cell = arguments[a].cell + row * arguments[a].columns;
            layer->columns = arguments[a].columns;
        }
}

#endif
