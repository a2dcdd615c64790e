/* roll.c: makes one loop of many pieces with the same shape, so that code grows with the number of shapes. */
#include "compiler/lower/periods.h"

/* Fewer pieces than these read better, and run as fast, written out. */
enum { FEWEST_SINGLES = 8, FEWEST_LOOPS = 32, LARGEST_ROLLED_LOOP = 4096 };

typedef enum { SIZE_SINGLE, SIZE_SMALL, SIZE_LARGE } SizeClass;

typedef struct {
    int shape, column_count, level, uses, target, size_class;
} GroupKey;

typedef struct {
    GroupKey key;
    int first, last, count; /* its pieces, linked by Grouping.next */
    long instances;
} Group;

typedef struct {
    ARRAY(Group) groups;
    Lookup lookup;
    GroupKey wanted;
    int *group_of, *next;
} Grouping;

static long piece_size(const Piece *piece)
{
    return piece->box ? cograd_box_size(piece->box) : 1;
}

static GroupKey key_of(const Lowering *lowering, const Piece *piece)
{
    int level = cograd_piece_level(lowering, piece);
    long size = piece_size(piece);
    SizeClass size_class = size == 1 ? SIZE_SINGLE : size <= LARGEST_ROLLED_LOOP ? SIZE_SMALL : SIZE_LARGE;
    return (GroupKey){piece->shape,
                      piece->column_count,
                      level,
                      cograd_piece_uses(lowering, piece),
                      (int)cograd_piece_target(piece),
                      level == LEVEL_TANGLED ? 0 : (int)size_class};
}

static bool is_wanted(const void *context, int group)
{
    const Grouping *grouping = context;
    return memcmp(&grouping->groups.at[group].key, &grouping->wanted, sizeof(GroupKey)) == 0;
}

static void add_to_group(const Lowering *lowering, Grouping *grouping, int number)
{
    const Piece *piece = &lowering->pieces.at[number];
    GroupKey key = grouping->wanted = key_of(lowering, piece);
    uint64_t hash =
        cograd_hash_word((uint64_t)key.shape, (uint64_t)key.level << 8 | (uint64_t)key.size_class);
    int found = cograd_lookup_find(&grouping->lookup, hash, is_wanted, grouping);
    if (found < 0) {
        found = grouping->groups.count;
        PUSH(lowering->scratch, grouping->groups, (Group){.key = key, .first = number, .last = number});
        cograd_lookup_add(lowering->scratch, &grouping->lookup, hash, found);
    }
    Group *group = &grouping->groups.at[found];
    grouping->next[group->last] = number;
    group->last = number;
    group->count++;
    group->instances += piece_size(piece);
    grouping->group_of[number] = found;
}

static bool is_rolled(const Group *group)
{
    if (group->key.level == LEVEL_TANGLED)
        return true;
    if (group->key.size_class == SIZE_SINGLE)
        return group->count >= FEWEST_SINGLES;
    return group->key.size_class == SIZE_SMALL && group->count >= FEWEST_LOOPS &&
           group->instances <= MAX_LISTED_INSTANCES;
}

static Piece roll(const Lowering *lowering, const Grouping *grouping, const Group *group)
{
    Pool *pool = lowering->scratch;
    Piece rolled = lowering->pieces.at[group->first];
    if (group->count == 1 && (!rolled.box || rolled.box->rank <= 1))
        return rolled;
    if (group->instances > MAX_LISTED_INSTANCES)
        cograd_fatal(cograd_model_diagnostics(lowering->model), rolled.origin->name_span,
                     "the recursion in '%s' has more than %d terms", rolled.origin->name,
                     MAX_LISTED_INSTANCES);
    Box *box = cograd_take_copy(pool, &(Box){.rank = 1, .extents = {group->instances}}, 1, sizeof *box);
    Column *columns = TAKE(pool, Column, rolled.column_count);
    for (int k = 0; k < rolled.column_count; k++) {
        double *values = cograd_resize(pool, NULL, group->instances, sizeof *values), *value = values;
        for (int member = 0, number = group->first; member < group->count; member++) {
            const Piece *piece = &lowering->pieces.at[number];
            if (piece->box)
                cograd_list_column(piece->box, cograd_all_dimensions(piece->box), &piece->columns[k], value);
            else
                *value = piece->values[k];
            value += piece_size(piece);
            number = grouping->next[number];
        }
        columns[k] = cograd_column_from(box, 1, values);
    }
    rolled.box = box;
    rolled.columns = columns;
    return rolled;
}

static void add_rolled(Lowering *lowering, const Grouping *grouping, const Group *group, Pieces *level)
{
    Piece rolled = roll(lowering, grouping, group);
    if (group->key.level != LEVEL_TANGLED && group->key.size_class == SIZE_SINGLE)
        cograd_split_by_period(lowering, &rolled, level);
    else
        PUSH(lowering->scratch, *level, rolled);
}

Pieces cograd_roll_pieces(Lowering *lowering)
{
    Pool *pool = lowering->scratch;
    int count = lowering->pieces.count;
    Grouping grouping = {.group_of = TAKE(pool, int, count), .next = TAKE(pool, int, count)};
    for (int k = 0; k < count; k++)
        add_to_group(lowering, &grouping, k);

    Pieces levels[LEVEL_LAST + 1] = {{0}}, all = {0};
    for (int k = 0; k < count; k++) {
        const Group *group = &grouping.groups.at[grouping.group_of[k]];
        if (!is_rolled(group))
            PUSH(pool, levels[group->key.level], lowering->pieces.at[k]);
        else if (k == group->first)
            add_rolled(lowering, &grouping, group, &levels[group->key.level]);
    }
    for (int level = 0; level <= LEVEL_LAST; level++)
        for (int k = 0; k < levels[level].count; k++)
            PUSH(pool, all, levels[level].at[k]);
    return all;
}
