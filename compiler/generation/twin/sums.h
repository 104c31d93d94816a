/* The two passes. Each node has a bit for each sum of one total, or one bit without a total. */
#include "moves.h"

static const int word_bits = 8 * sizeof(Word);

typedef struct {
    Word reached[(size_t)NODES * WORDS];
    Word useful[2][(size_t)WIDEST * WORDS];
    unsigned char kept[MOST_COLUMNS + 1];
} Work;

static void prepare(Work *work)
{
    work->reached[0] = 1;
}

/* Word w of a set whose sums have all grown by `gain`, and of one whose sums have fallen. */
static inline Word raised(const Word *sums, int w, int gain)
{
    const int from = WORDS == 1 ? 0 : w - gain / word_bits, bits = gain % word_bits;
    Word word = from >= 0 ? (Word)(sums[from] << bits) : 0;
    return from > 0 && bits ? (Word)(word | sums[from - 1] >> (word_bits - bits)) : word;
}

static inline Word lowered(const Word *sums, int w, int gain)
{
    const int from = WORDS == 1 ? 0 : w + gain / word_bits, bits = gain % word_bits;
    Word word = from < WORDS ? (Word)(sums[from] >> bits) : 0;
    return from + 1 < WORDS && bits ? (Word)(word | sums[from + 1] << (word_bits - bits)) : word;
}

static inline void unite(Word *column, size_t into, size_t from)
{
    for (int w = 0; w < WORDS; w++)
        column[into * WORDS + w] |= column[from * WORDS + w];
}

static void forward(const Kind *kind, const unsigned char *row, const Word *before, Word *after)
{
    memset(after, 0, sizeof(Word) * WORDS * kind->width);
    for (const Move *move = moves + kind->first; move < moves + kind->stop; move++) {
        const int gain = TOTALS != 0 ? gains[move->gains] : 0;
        const Node *arc = arcs + 2 * move->first, *stop = arcs + 2 * move->stop;
        if (!is_open(move, row))
            continue;
        for (; arc < stop; arc += 2) {
            const size_t source = (size_t)arc[0] * WORDS, target = (size_t)arc[1] * WORDS;
            for (int w = 0; w < WORDS; w++)
                after[target + w] |= raised(before + source, w, gain);
        }
    }
    for (int k = kind->first_link; k < kind->stop_link; k++)
        unite(after, links[2 * k + 1], links[2 * k]);
}

/* Fills `useful` with the sums of `before` that lead into `after`, and marks their columns. */
static void backward(const Kind *kind, const unsigned char *row, const Word *before, Word *after,
                     Word *useful, unsigned char *kept)
{
    for (int k = kind->stop_link - 1; k >= kind->first_link; k--)
        unite(after, links[2 * k], links[2 * k + 1]);
    for (const Move *move = moves + kind->first; move < moves + kind->stop; move++) {
        const int gain = TOTALS != 0 ? gains[move->gains] : 0;
        const Node *arc = arcs + 2 * move->first, *stop = arcs + 2 * move->stop;
        Word any = 0;
        if (!is_open(move, row))
            continue;
        for (; arc < stop; arc += 2) {
            const size_t source = (size_t)arc[0] * WORDS, target = (size_t)arc[1] * WORDS;
            for (int w = 0; w < WORDS; w++) {
                const Word sums = before[source + w] & lowered(after + target, w, gain);
                useful[source + w] |= sums;
                any |= sums;
            }
        }
        for (int j = move->low; any && j < move->high; j++)
            kept[j] = 255;
    }
}

static int narrow(unsigned char *cells, const Layer *layers, Work *work)
{
    Word *end = work->useful[LAYERS % 2], any = 0;
    for (int i = 0; i < LAYERS; i++)
        forward(&kinds[layers[i].kind], cells + layers[i].cell,
                work->reached + (size_t)layers[i].node * WORDS,
                work->reached + (size_t)layers[i + 1].node * WORDS);
    memset(end, 0, sizeof(Word) * WORDS);
    for (int sum = lows[0]; sum <= highs[0]; sum++)
        end[sum / word_bits] |= (Word)((Word)1 << sum % word_bits);
    for (int w = 0; w < WORDS; w++)
        any |= end[w] & work->reached[(size_t)layers[LAYERS].node * WORDS + w];
    if (!any)
        return NO_SOLUTION;
    for (int i = LAYERS - 1; i >= 0; i--) {
        unsigned char *row = cells + layers[i].cell;
        const int width = layers[i + 1].node - layers[i].node;
        memset(work->useful[i % 2], 0, sizeof(Word) * WORDS * width);
        memset(work->kept, 0, (size_t)layers[i].columns);
        backward(&kinds[layers[i].kind], row, work->reached + (size_t)layers[i].node * WORDS,
                 work->useful[(i + 1) % 2], work->useful[i % 2], work->kept);
        for (int j = 0; j < layers[i].columns; j++)
            row[j] &= work->kept[j];
    }
    return FILTERED;
}
