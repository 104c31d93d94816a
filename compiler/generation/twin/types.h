/* The shapes of the tables. Each `first` and `stop` bounds a slice of another table. */
#ifndef TREILLE_TYPES_H
#define TREILLE_TYPES_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* Some `arcs` that read the columns from `low` to before `high`, and add one row of `gains`.
   Those with no column read no variable. They are in order of source, and no source repeats. */
typedef struct {
    int low, high, first, stop, gains;
} Move;

/* A kind of layer: its `moves`, the nodes that they lead to, and the `links` among those. */
typedef struct {
    int first, stop, width, first_link, stop_link;
} Kind;

/* A slice of `pattern` that gives the kinds of the next layers, so many times over. */
typedef struct {
    int first, stop, repeats;
} Stretch;

/* A variable, or a sequence of `rows` of them. Each has `columns` cells, from `cell` on.
   Column j is the value listed[j], or without a list, least + j. */
typedef struct {
    const char *name;
    int is_sequence, rows, columns, cell;
    int64_t least;
    const int64_t *listed;
} Argument;

/* The layers that read the next `count` variables of the arguments. */
typedef struct {
    int layer, step, count;
} Readers;

#endif
