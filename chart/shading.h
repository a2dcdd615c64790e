/* shading.h: grids of coloured cells, and heat maps. They are drawn as paths, so they print sharply. */
#ifndef COGRAD_SHADING_H
#define COGRAD_SHADING_H

#include "base/pool.h"
#include "chart/chart.h"

#include <stdint.h>

enum { COLOUR_BAR_ROOM = 125 }; /* to the right of the box */

typedef struct {
    const uint8_t *shades; /* row by row from the bottom: 0 for a blank, or one more than a colour's number */
    int columns, rows;
} ShadedCells;

void cograd_chart_cells(const Chart *chart, ShadedCells cells, const char *const *colours, int colour_count);

/* Fills the box with values, given row by row from the bottom, and draws their colour bar under this label.
 * A value that is not finite leaves a blank. */
void cograd_chart_heat_map(Pool *pool, const Chart *chart, const double *values, int columns, int rows,
                           const char *label);

#endif
