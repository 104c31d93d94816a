#include "layout.h"

/* Whether a row of cells still allows some value that a move reads. */
static inline int is_open(const Move *move, const unsigned char *row)
{
    for (int j = move->low; j < move->high; j++)
        if (row[j])
            return 1;
    return move->low == move->high;
}
