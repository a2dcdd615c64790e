/* numeral.h: numbers as spreadsheets write them: 1.5, 1,5, 1,234.5, 1.234,5, 1 234,5, 1.5E-3, Infinity. */
#ifndef COGRAD_NUMERAL_H
#define COGRAD_NUMERAL_H

#include "compiler/table/rows.h"

/* Whether the cell is a number when `mark`, '.' or ',', is the decimal mark. The other of the two, a space
 * or an apostrophe may group the digits before it in threes. `value` may be NULL; it is infinite after an
 * overflow. Needs the "C" locale. */
bool cograd_read_numeral(Cell cell, char mark, double *value);
/* The same, but an exponent may have a D, and a currency sign or a percent sign may stand before or after the
 * number; 25% is 0.25. Returns that sign as a static string, "" for none, or NULL for no number. */
const char *cograd_read_amount(Cell cell, char mark, double *value);
/* Whether a cell is such an amount with either mark, and whether any of the latest row is. */
bool cograd_is_number(Cell cell);
bool cograd_row_has_number(const Rows *rows);

#endif
