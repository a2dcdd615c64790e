/* arrays.c: what the generated code calls an element of an array, and a table. */
#include "compiler/export/c/file.h"

/* The whole array, the families that lie in it, and what is added to a family's name for its part. */
static const struct {
    const char *array;
    FamilyKind kind;
    const char *suffix;
    bool read_only;
} SPACES[SPACE_COUNT] = {
    [SPACE_X] = {"point", OF_VARIABLES, "", true},
    [SPACE_X_DOT] = {"direction", OF_VARIABLES, "_dot", true},
    [SPACE_X_BAR] = {"gradient", OF_VARIABLES, "_bar", false},
    [SPACE_C] = {"values", OF_CONSTRAINTS, "", false},
    [SPACE_C_BAR] = {"multipliers", OF_CONSTRAINTS, "_multiplier", true},
    [SPACE_W] = {"work->inner", OF_INTERMEDIATES, "", false},
    [SPACE_W_DOT] = {"work->inner_dot", OF_INTERMEDIATES, "_dot", false},
    [SPACE_W_BAR] = {"work->inner_bar", OF_INTERMEDIATES, "_bar", false},
    [SPACE_W_BAR_DOT] = {"work->inner_bar_dot", OF_INTERMEDIATES, "_bar_dot", false},
    [SPACE_TUNABLE] = {"work->tunables", OF_TUNABLES, "", true},
    [SPACE_F] = {"objective", FAMILY_KINDS, NULL, false},
    [SPACE_F_BAR] = {"objective_weight", FAMILY_KINDS, NULL, true},
    [SPACE_ENTRIES] = {"entries", FAMILY_KINDS, NULL, false},
    [SPACE_FIRST] = {"work->partials", FAMILY_KINDS, NULL, false},
    [SPACE_SECOND] = {"work->second_partials", FAMILY_KINDS, NULL, false},
};

static void add_family(File *file, FamilyKind kind, Family family)
{
    if (family.count)
        PUSH(file->pool, file->families[kind], family);
}

static void add_symbols(File *file, FamilyKind kind, Symbols symbols)
{
    for (int k = 0; k < symbols.count; k++) {
        const Symbol *symbol = symbols.at[k];
        add_family(file, kind,
                   (Family){.first = symbol->offset,
                            .count = symbol->size,
                            .name = symbol->name,
                            .scalar = !symbol->indexing});
    }
}

void cograd_list_families(File *file)
{
    const Instance *instance = file->exported->instance;
    const Program *program = file->program;
    /* A smooth form shares the model's variables, constraints and tunables, and adds to the first two. */
    bool is_smooth = *file->form;
    file->families[OF_INTERMEDIATES].count = file->families[OF_DATA].count = file->written.count = 0;
    file->written_lookup = (Lookup){0};
    add_symbols(file, OF_VARIABLES, is_smooth ? (Symbols){0} : instance->variable_families);
    add_symbols(file, OF_CONSTRAINTS, is_smooth ? (Symbols){0} : instance->constraint_families);
    add_family(file, OF_VARIABLES,
               (Family){.first = instance->variables,
                        .count = program->variables - instance->variables,
                        .name = "kink"});
    add_family(file, OF_CONSTRAINTS,
               (Family){.first = instance->constraints,
                        .count = program->constraints - instance->constraints,
                        .name = "kink_bound"});
    for (int k = 0; k < file->program->regions.count; k++) {
        const Region *region = &file->program->regions.at[k];
        const Symbol *symbol = region->name ? cograd_find_symbol(file->exported->model, region->name) : NULL;
        if ((!symbol && region->space != SPACE_DATA) || (is_smooth && region->space == SPACE_TUNABLE))
            continue;
        add_family(file,
                   region->space == SPACE_W      ? OF_INTERMEDIATES
                   : region->space == SPACE_DATA ? OF_DATA
                                                 : OF_TUNABLES,
                   (Family){.first = region->first,
                            .count = region->count,
                            .name = symbol ? region->name : "data",
                            .recipe = region->recipe,
                            .scalar = symbol && !symbol->indexing});
    }
    for (int space = 0; space < SPACE_COUNT; space++)
        file->arrays[space] = SPACES[space].array;
}

/* The family that holds all of a span, or NULL. */
static Family *family_of(const File *file, FamilyKind kind, const long span[2])
{
    if (kind == FAMILY_KINDS || !file->families[kind].count)
        return NULL;
    Family *families = file->families[kind].at;
    int low = 0, high = file->families[kind].count - 1;
    while (low < high) {
        int middle = (low + high + 1) / 2;
        if (families[middle].first <= span[0])
            low = middle;
        else
            high = middle - 1;
    }
    Family *family = &families[low];
    return family->first <= span[0] && span[1] < family->first + family->count ? family : NULL;
}

const char *cograd_add_table(File *file, const char *wish, Series series, const Recipe *recipe)
{
    /* The ending keeps the name apart from the C library's functions and macros. */
    const char *member =
        cograd_claim_identifier(&file->identifiers, cograd_format(file->pool, "%s_table", wish));
    const char *name = cograd_format(file->pool, "work->%s", member);
    cograd_find_runs(file->pool, &series);
    if (!cograd_write_recipe(file, &file->work.fills, recipe, &series, name, 0)) {
        if (!cograd_is_regular(&series)) {
            cograd_write_table(&file->tables, &series, member);
            cograd_append(&file->tables, "\n");
            return member;
        }
        cograd_write_fill(&file->work.fills, &series, name, 0);
    }
    cograd_appendf(&file->work.members, "    %s %s[%ld];\n", series.values ? "double" : "int", member,
                   series.count ? series.count : 1);
    return name;
}

typedef struct {
    const File *file;
    WrittenTable wanted;
} TableKey;

static bool is_wanted_table(const void *context, int item)
{
    const TableKey *key = context;
    const WrittenTable *table = &key->file->written.at[item];
    return table->whole == key->wanted.whole && table->first == key->wanted.first &&
           table->last == key->wanted.last;
}

static const char *program_table(File *file, bool whole, const long span[2])
{
    TableKey key = {file, {whole, span[0], span[1], NULL}};
    uint64_t hash = cograd_hash_word((uint64_t)span[0], (uint64_t)span[1]);
    int found = cograd_lookup_find(&file->written_lookup, hash, is_wanted_table, &key);
    if (found >= 0)
        return file->written.at[found].name;
    Series series = {.count = span[1] - span[0] + 1};
    if (whole)
        series.whole_values = file->program->indices.at + span[0];
    else
        series.values = file->program->data.at + span[0];
    const Family *family = whole ? NULL : family_of(file, OF_DATA, span);
    key.wanted.name = cograd_add_table(file,
                                       family  ? family->name
                                       : whole ? "index"
                                               : "data",
                                       series, family ? family->recipe : NULL);
    cograd_lookup_add(file->pool, &file->written_lookup, hash, file->written.count);
    PUSH(file->pool, file->written, key.wanted);
    return key.wanted.name;
}

const char *cograd_index_table(File *file, const Placement *place, long count)
{
    return program_table(file, true, (long[]){place->base, place->base + count - 1});
}

static void span_of(const Speller *speller, const Placement *place, long span[2])
{
    const File *file = speller->context;
    const Box *box = &speller->routine->kernel->box;
    cograd_place_span(file->program->indices.at, box, place, 0, cograd_outer_extent(box), span);
}

/* Appends the element of the program's indices, or of its data, at the k of a place. */
static void append_table_element(Speller *speller, bool whole, Placement place)
{
    long span[2];
    place.indirect = false;
    span_of(speller, &place, span);
    /* Loops that each read a part of some data share one table. */
    const Family *family = whole ? NULL : family_of(speller->context, OF_DATA, span);
    if (family) {
        span[0] = family->first;
        span[1] = family->first + family->count - 1;
    }
    cograd_appendf(speller->text, "%s[", program_table(speller->context, whole, span));
    place.base -= span[0];
    cograd_spell_position(speller, &place);
    cograd_append(speller->text, "]");
}

static void append_offset_from(Speller *speller, Placement place, long first)
{
    if (!place.indirect) {
        place.base -= first;
        cograd_spell_position(speller, &place);
        return;
    }
    append_table_element(speller, true, place);
    if (first)
        cograd_appendf(speller->text, " - %ld", first);
}

void cograd_append_offset(Speller *speller, const Placement *place)
{
    append_offset_from(speller, *place, 0);
}

static const char *offset_constant(File *file, Family *family)
{
    if (!family->constant) {
        family->constant =
            cograd_claim_identifier(&file->identifiers, cograd_format(file->pool, "at_%s", family->name));
        cograd_appendf(&file->constants, "%s    %s = %ld", file->constants.length ? ",\n" : "",
                       family->constant, family->first);
    }
    return family->constant;
}

/* A pointer to a family's part of an array, or the value of a scalar, declared at the top of the function. */
static const char *alias_of(File *file, Family *family, Space space)
{
    const char **alias = &family->aliases[space];
    if (!*alias)
        *alias = cograd_claim_identifier(
            &file->identifiers, cograd_format(file->pool, "%s%s", family->name, SPACES[space].suffix));
    if (family->declared_in[space] == file->function_number)
        return *alias;
    family->declared_in[space] = file->function_number;
    Text *text = &file->aliases;
    const char *array = file->arrays[space], *constness = SPACES[space].read_only ? "const " : "";
    if (family->scalar)
        cograd_appendf(text, "    const double %s = %s[%s];\n", *alias, array, offset_constant(file, family));
    else if (family->first)
        cograd_appendf(text, "    %sdouble *%s = %s + %s;\n", constness, *alias, array,
                       offset_constant(file, family));
    else
        cograd_appendf(text, "    %sdouble *%s = %s;\n", constness, *alias, array);
    return *alias;
}

static void append_element(Speller *speller, Space space, const Placement *place)
{
    File *file = speller->context;
    Text *text = speller->text;
    space = space == SPACE_DERIVED ? SPACE_W : space;
    if (space == SPACE_DATA) {
        append_table_element(speller, false, *place);
        return;
    }
    if (space == SPACE_F || space == SPACE_F_BAR) {
        cograd_append(text, file->arrays[space]);
        return;
    }
    long span[2];
    span_of(speller, place, span);
    Family *family = family_of(file, SPACES[space].kind, span);
    if (family && family->scalar && SPACES[space].read_only) {
        cograd_append(text, alias_of(file, family, space));
    } else if (family && family->scalar) {
        cograd_appendf(text, "%s[%s]", file->arrays[space], offset_constant(file, family));
    } else {
        cograd_appendf(text, "%s[", family ? alias_of(file, family, space) : file->arrays[space]);
        append_offset_from(speller, *place, family ? family->first : 0);
        cograd_append(text, "]");
    }
}

Family *cograd_family_of_intermediate(const File *file, long intermediate)
{
    return family_of(file, OF_INTERMEDIATES, (long[]){intermediate, intermediate});
}

/* A defined variable keeps its name. Several entries of one add their positions in the first instance. */
static const char **name_labels(File *file, const Routine *routine)
{
    const char **names = (const char **)TAKE(file->pool, const char *, routine->graph->vertices.count);
    for (int k = 0; k < routine->labels.count; k++) {
        Label label = routine->labels.at[k];
        Family *family = cograd_family_of_intermediate(file, label.intermediate);
        int entries = 0;
        for (int j = 0; family && j < routine->labels.count; j++)
            entries += cograd_family_of_intermediate(file, routine->labels.at[j].intermediate) == family;
        if (family && cograd_arity(cograd_vertex(routine->graph, label.vertex)))
            names[label.vertex] =
                cograd_local_name(file, &family->labels,
                                  entries > 1 ? cograd_format(file->pool, "%s_%ld", family->name,
                                                              label.intermediate - family->first)
                                              : family->name);
    }
    return names;
}

Speller cograd_file_speller(File *file, const Routine *routine)
{
    Speller speller = cograd_formula_speller(file, routine);
    speller.element = append_element;
    speller.labels = routine->labels.count ? name_labels(file, routine) : NULL;
    return speller;
}
