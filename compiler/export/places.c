/* places.c: the line of each declaration, for the comments that cite it. */
#include "compiler/export/export.h"

Place *cograd_declaration_places(Pool *pool, const Model *model)
{
    const Diagnostics *diagnostics = cograd_model_diagnostics(model);
    Symbols symbols = cograd_model_symbols(model);
    Place *places = TAKE(pool, Place, symbols.count);
    /* How far each source has been read, and the line breaks passed. One pass suffices, because declarations
     * come in the order of the text. */
    uint32_t *offsets = TAKE(pool, uint32_t, diagnostics->sources.count);
    int *breaks = TAKE(pool, int, diagnostics->sources.count);
    for (int k = 0; k < symbols.count; k++) {
        uint32_t start = symbols.at[k]->span.start;
        for (int s = 0; s < diagnostics->sources.count; s++) {
            const Source *source = &diagnostics->sources.at[s];
            if (start < source->first || start - source->first >= source->length)
                continue;
            for (; offsets[s] < start - source->first; offsets[s]++)
                breaks[s] += source->text[offsets[s]] == '\n';
            places[k] = (Place){source->name, breaks[s] + 1, 1};
        }
    }
    return places;
}
