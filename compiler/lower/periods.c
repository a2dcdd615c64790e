#include "compiler/lower/periods.h"

/* Each part costs code, so a stretch has to be long, and a fair share of the whole. */
enum {
    SHORTEST_STRETCH = 1024,
    MOST_STRETCHES = 16,
    SHORTEST_STRAND = 256,
    MOST_STRANDS = 16,
    NARROWEST_GRID = 16
};

typedef struct {
    Pool *pool;
    const Piece *piece;
    ARRAY(const double *) tables; /* of positions */
    long count, least;            /* instances: of the piece, and of a stretch */
} Listing;

/* The instances of a loop with a few terms, its strands, in its body. For i below `rows` and j below `width`,
 * strand s has the instance first + (i * width + j) * strands + s. The width is 1 unless two loops nest. */
typedef struct {
    long first, rows, width, strands;
} Stretch;

static long size_of(Stretch stretch)
{
    return stretch.rows * stretch.width * stretch.strands;
}

/* Whether every position rises as much in the period before instance k as in the one before that. */
static bool continues(const Listing *listing, long k, long period)
{
    for (int t = 0; t < listing->tables.count; t++) {
        const double *at = listing->tables.at[t] + k;
        if (at[0] - at[-period] != at[-period] - at[-2 * period])
            return false;
    }
    return true;
}

static long end_of_pattern(const Listing *listing, long first, long period)
{
    long end = first + 2 * period;
    while (end < listing->count && continues(listing, end, period))
        end++;
    return end < listing->count ? end : listing->count;
}

/* Gives a stretch, which has no rows yet, all that it can have from `earliest` on. */
static bool grows(const Listing *listing, long earliest, Stretch *stretch)
{
    long period = stretch->width * stretch->strands, first = stretch->first;
    long end = end_of_pattern(listing, first, period);
    while (first > earliest && first - 1 + 2 * period < end &&
           continues(listing, first - 1 + 2 * period, period))
        first--;
    /* A grid has to begin with a whole row. */
    stretch->first = stretch->width > 1 ? first + (stretch->first - first) % period : first;
    stretch->rows = (end - stretch->first) / period;
    return stretch->rows > 2 && stretch->rows * stretch->width >= SHORTEST_STRAND &&
           size_of(*stretch) >= listing->least;
}

static bool finds_stretch(const Listing *listing, long earliest, long probe, Stretch *stretch)
{
    for (long strands = 1; strands <= MOST_STRANDS; strands++) {
        *stretch = (Stretch){probe, 0, 1, strands};
        if (grows(listing, earliest, stretch))
            return true;
    }
    /* A row of a grid shows as a run between two jumps. */
    for (long strands = 1; strands <= MOST_STRANDS; strands++) {
        long row = end_of_pattern(listing, probe, strands),
             length = end_of_pattern(listing, row, strands) - row;
        *stretch = (Stretch){row, 0, length / strands, strands};
        if (length % strands == 0 && stretch->width >= NARROWEST_GRID && grows(listing, earliest, stretch))
            return true;
    }
    return false;
}

static Piece strand_of(const Listing *listing, Stretch stretch, long strand)
{
    Piece part = *listing->piece;
    long count = stretch.rows * stretch.width;
    Box box = {.rank = stretch.width > 1 ? 2 : 1,
               .extents = {stretch.rows, stretch.width > 1 ? stretch.width : 0}};
    Column *columns = TAKE(listing->pool, Column, part.column_count);
    for (int k = 0; k < part.column_count; k++) {
        double *values = cograd_resize(listing->pool, NULL, count, sizeof *values);
        for (long i = 0; i < count; i++)
            values[i] = cograd_column_value(&part.columns[k],
                                            (long[MAX_RANK]){stretch.first + i * stretch.strands + strand});
        columns[k] = cograd_column_from(&box, cograd_all_dimensions(&box), values);
    }
    part.box = cograd_take_copy(listing->pool, &box, 1, sizeof box);
    part.columns = columns;
    return part;
}

static Listing listing_of(Lowering *lowering, const Piece *piece)
{
    long count = cograd_box_size(piece->box), share = count / MOST_STRETCHES;
    Listing listing = {lowering->scratch, piece, .count = count,
                       .least = share > SHORTEST_STRETCH ? share : SHORTEST_STRETCH};
    if (count < listing.least)
        return listing;
    Space *spaces = TAKE(listing.pool, Space, piece->column_count);
    cograd_leaf_spaces(lowering, piece, spaces);
    for (int k = 0; k < piece->column_count; k++)
        if (piece->columns[k].table && spaces[k] != SPACE_DATA && spaces[k] != SPACE_COUNT)
            PUSH(listing.pool, listing.tables, piece->columns[k].table);
    return listing;
}

void cograd_split_by_period(Lowering *lowering, const Piece *piece, Pieces *parts)
{
    Listing listing = listing_of(lowering, piece);
    ARRAY(int) others = {0};
    long done = 0;
    for (long probe = 0; listing.tables.count && probe < listing.count; probe += listing.least / 2) {
        Stretch stretch;
        if (probe < done || !finds_stretch(&listing, done, probe, &stretch))
            continue;
        for (; done < stretch.first; done++)
            PUSH(listing.pool, others, (int)done);
        for (long strand = 0; strand < stretch.strands; strand++)
            PUSH(listing.pool, *parts, strand_of(&listing, stretch, strand));
        done += size_of(stretch);
    }
    if (!done) {
        PUSH(listing.pool, *parts, *piece);
        return;
    }
    for (; done < listing.count; done++)
        PUSH(listing.pool, others, (int)done);
    if (others.count) {
        Regrouping regrouping = cograd_regrouping(listing.pool, piece->box, 1, others.at, others.count);
        PUSH(listing.pool, *parts, cograd_regroup_piece(piece, &regrouping));
    }
    cograd_give_back(others.at);
}
