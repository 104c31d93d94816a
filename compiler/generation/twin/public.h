/* What a host may call. */
#include <stddef.h>
#include <stdint.h>

#include "example.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Each filter clears the cells of the values that belong to no solution, and returns 1.
   It leaves them all as they were if it returns 0, for no solution, or -1, at a limit on work. */

#ifdef RULE_VALUES
/* A mask has RULE_POSITIONS rows of RULE_VALUES bytes, and column j is the value j. */
int rule_filter(unsigned char *mask);
int rule_filter_with(unsigned char *mask, void *scratch);
#endif

/* These RULE_CELLS bytes have the domains of all variables. rule_cell says which byte is a
   value's, or -1 if it has none. A lone variable has the position 0. */
int rule_filter_cells(unsigned char *cells, void *scratch);
long rule_cell(const char *name, long position, int64_t value);

/* Each thread needs a scratch of its own: calloc(1, rule_scratch_size()), used for nothing else.
   Without one, or with NULL, all calls share one that is static. */
size_t rule_scratch_size(void);

#ifdef __cplusplus
}
#endif
