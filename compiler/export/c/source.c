/* source.c: lays out the header and the source file. */
#include "compiler/export/c/file.h"
#include "compiler/lower/lower.h"
#include "compiler/model/evaluate.h"
#include "compiler/model/supply.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

enum { MOST_LISTED = 40, MOST_OFFSETS = 500, LONGEST_PREFIX = 64 };

/* What the functions of the problem declare or call, where the model's names are in scope too. */
static const char OWN_WORDS[] =
    "point gradient product direction values multipliers objective objective_weight entries rows columns "
    "lower upper work turn clear chain_combine chain_rows chain_terms ChainRows ChainTerms less "
    "at_most equal choose";

static const char CLEAR[] = "static void clear(double *values, size_t count)\n"
                            "{\n"
                            "    for (size_t k = 0; k < count; k++)\n"
                            "        values[k] = 0.0;\n"
                            "}\n\n";

static bool is_good_prefix(const char *word)
{
    return isalpha((unsigned char)*word) && !word[cograd_word_length(word)] && !strstr(word, "__") &&
           strlen(word) <= LONGEST_PREFIX && strncasecmp(word, "cograd", strlen("cograd")) != 0;
}

static void choose_prefix(File *file)
{
    const char *word = file->options->prefix, *name = file->options->name;
    if (word && !is_good_prefix(word))
        cograd_fatal(
            cograd_model_diagnostics(file->exported->model), NOWHERE,
            "'%.100s' cannot be a prefix: it needs a letter first, then up to %d letters, digits and "
            "single underscores, and may not begin with 'cograd'",
            word, LONGEST_PREFIX - 1);
    if (!word && name) {
        char *made = cograd_format(file->pool, "%s", name);
        for (char *at = made; (at = strpbrk(at, "-. ")); at++)
            *at = '_';
        word = is_good_prefix(made) ? made : NULL;
    }
    word = word ? word : "problem";
    file->prefix = cograd_format(file->pool, "%s%s", word, word[strlen(word) - 1] == '_' ? "" : "_");
    char *capitals = cograd_format(file->pool, "%s", file->prefix);
    for (char *at = capitals; *at; at++)
        *at = (char)toupper((unsigned char)*at);
    file->capitals = capitals;
}

static void reserve_words(File *file)
{
    Text own = {.pool = file->pool};
    cograd_append_template(file, &own,
                           "@workspace $VARIABLES $CONSTRAINTS $JACOBIAN_ENTRIES $HESSIAN_ENTRIES $MAXIMIZE");
    cograd_reserve_words(&file->identifiers, own.at);
    cograd_reserve_words(&file->identifiers, OWN_WORDS);
    for (int kind = 0; kind < VERTEX_KIND_COUNT; kind++)
        if (cograd_operation((VertexKind)kind)->c_name)
            cograd_reserve_words(&file->identifiers, cograd_operation((VertexKind)kind)->c_name);
}

static void write_title(const File *file, Text *text)
{
    const Diagnostics *diagnostics = cograd_model_diagnostics(file->exported->model);
    cograd_append(text, "/* ");
    cograd_append_remark(text,
                         diagnostics->sources.count ? basename(diagnostics->sources.at[0].name) : "A model");
    cograd_append(text, " as C99, written by cograd " COGRAD_VERSION_TEXT ". It needs only libm.\n"
                        " * cograd sets no conditions on the use of this file.\n");
}

static void write_layout(Text *text, const char *vector, Symbols families)
{
    for (int k = 0; k < families.count && k < MOST_LISTED; k++) {
        const Symbol *family = families.at[k];
        if (!family->size)
            continue;
        cograd_appendf(text, " *     %s[%d", vector, family->offset);
        if (family->size > 1)
            cograd_appendf(text, " .. %d", family->offset + family->size - 1);
        cograd_append(text, "]: ");
        cograd_append_remark(text, family->name);
        cograd_append(text, "\n");
    }
    if (families.count > MOST_LISTED)
        cograd_appendf(text, " *     and %d more, in the order of the model\n", families.count - MOST_LISTED);
}

/* Defines OFFSET_name and COUNT_name. Past MOST_OFFSETS, indexed declarations go before scalars. */
static void list_offsets(File *file, Identifiers *endings, const char *vector, Symbols families)
{
    Text *text = &file->offsets;
    int indexed = 0, left_out = families.count > MOST_OFFSETS ? families.count - MOST_OFFSETS : 0;
    for (int k = 0; k < families.count; k++)
        indexed += families.at[k]->indexing != NULL;
    int room[2] = {MOST_OFFSETS - indexed, MOST_OFFSETS}; /* for scalars, and for the others */
    if (families.count)
        cograd_appendf(text, "\n/* Where each declaration begins among the %s, and its entries there. */\n",
                       vector);
    for (int k = 0; k < families.count; k++) {
        const Symbol *family = families.at[k];
        if (room[family->indexing != NULL]-- <= 0)
            continue;
        const char *ending =
            cograd_claim_identifier(endings, cograd_format(file->pool, "at_%s", family->name)) +
            strlen("at_");
        const char *offset = cograd_format(file->pool, "%sOFFSET_%s", file->capitals, ending);
        const char *count = cograd_format(file->pool, "%sCOUNT_%s", file->capitals, ending);
        cograd_reserve_words(&file->identifiers, offset);
        cograd_reserve_words(&file->identifiers, count);
        cograd_appendf(text, "#define %s %d", offset, family->offset);
        if (strcmp(ending, family->name) != 0) {
            cograd_append(text, " /* ");
            cograd_append_remark(text, family->name);
            cograd_append(text, " */");
        }
        cograd_appendf(text, "\n#define %s %d\n", count, family->size);
    }
    if (left_out)
        cograd_appendf(text, "/* %d more have no macros. */\n", left_out);
}

static void write_workspace(const File *file, Text *text)
{
    static const struct {
        Space space;
        const char *member, *meaning;
    } ARRAYS[] = {
        {SPACE_W, "inner", "defined variables, and sums inside functions"},
        {SPACE_W_BAR, "inner_bar", "derivatives with respect to them"},
        {SPACE_W_DOT, "inner_dot", "their slopes along a direction"},
        {SPACE_W_BAR_DOT, "inner_bar_dot", "the slopes of those derivatives"},
        {SPACE_FIRST, "partials", "for the chain rule"},
        {SPACE_SECOND, "second_partials", "likewise"},
        {SPACE_TUNABLE, "tunables", "the parameters that can be changed"},
    };
    cograd_append(text,
                  "\n/* All the memory that the functions use. It can be large, so allocate it or make it "
                  "static.\n * Threads need one each. */\ntypedef struct {\n");
    size_t empty = text->length;
    for (int k = 0; k < COUNT_OF(ARRAYS); k++)
        if (file->sizes[ARRAYS[k].space])
            cograd_appendf(text, "    double %s[%ld]; /* %s */\n", ARRAYS[k].member,
                           file->sizes[ARRAYS[k].space], ARRAYS[k].meaning);
    if (file->needs_chain_rule)
        cograd_appendf(text, "    double row[%ld];\n", file->row_size + 1);
    cograd_append(text, cograd_text_string(&file->work.members));
    cograd_append(text, text->length == empty ? "    char unused; /* this problem needs none */\n" : "");
    cograd_append_template(file, text, "} @workspace;\n");
}

static void write_header(const File *file, Text *text)
{
    const Instance *instance = file->exported->instance;
    write_title(file, text);
    cograd_append(
        text, " * A declaration's entries come in the order of its index set, the last subscript fastest:\n");
    write_layout(text, "point", instance->variable_families);
    write_layout(text, "constraints", instance->constraint_families);
    cograd_append_template(
        file, text,
        " * Outside the model's domain a result is NaN or infinite. No two arrays may overlap. */\n"
        "#ifndef $EXPORT_H\n#define $EXPORT_H\n\n#include <stddef.h>\n\n"
        "#ifdef __cplusplus\nextern \"C\" {\n#endif\n\n");
    const char *const names[] = {"VARIABLES", "CONSTRAINTS", "JACOBIAN_ENTRIES", "HESSIAN_ENTRIES",
                                 "MAXIMIZE"};
    const int values[] = {instance->variables, instance->constraints, file->patterns.jacobian.count,
                          file->patterns.hessian.count, instance->maximize};
    for (int k = 0; k < COUNT_OF(names); k++)
        if (values[k] >= 0)
            cograd_appendf(text, "#define %s%s %d\n", file->capitals, names[k], values[k]);
    cograd_append(text, cograd_text_string(&file->offsets));
    write_workspace(file, text);
    cograd_append(text, file->prototypes.at);
    cograd_append(text, "\n#ifdef __cplusplus\n}\n#endif\n\n#endif\n");
}

/* A scalar parameter that the user states, and does not compute from others. */
static bool is_setting(const Symbol *symbol)
{
    const Node *formula = symbol->body ? symbol->body : symbol->initial;
    return symbol->kind == SYMBOL_PARAMETER && !symbol->indexing && !symbol->tunable && symbol->used &&
           (cograd_has_data(symbol) || (formula && formula->kind == NODE_NUMBER));
}

static void write_conventions(const File *file, Text *text)
{
    Model *model = file->exported->model;
    cograd_append(
        text,
        " * Loop counters and subscripts start at 0. NAME_bar gathers a derivative with respect to NAME,\n"
        " * and NAME_dot is the slope of NAME along the direction.");
    Symbols symbols = cograd_model_symbols(model);
    for (int k = 0, listed = 0; k < symbols.count && listed < MOST_LISTED; k++) {
        if (!is_setting(symbols.at[k]))
            continue;
        Text setting = {.pool = file->pool};
        cograd_appendf(&setting, "%s = ", symbols.at[k]->name);
        cograd_append_value(&setting, model, cograd_entry(model, symbols.at[k], 0, NULL));
        cograd_append(text,
                      listed++ ? "\n *     " : " These are built in, in sizes and tables too:\n *     ");
        cograd_append_remark(text, setting.at);
    }
    cograd_append(text, " */\n");
}

/* Whether a name can stand in an #include line, whatever the compiler. */
static bool can_include(const char *name)
{
    for (const char *at = name; at && *at; at++)
        if (!isalnum((unsigned char)*at) && !strchr("_-+. ", *at))
            return false;
    return name;
}

static void write_support(const File *file, Text *text)
{
    if (file->constants.length)
        cograd_appendf(text, "/* Where each declaration begins in its array. */\nenum {\n%s\n};\n\n",
                       file->constants.at);
    cograd_append(text, cograd_text_string(&file->tables));
    size_t length = text->length;
    for (int kind = 0; kind < VERTEX_KIND_COUNT; kind++)
        if (file->helpers[kind])
            cograd_define_helper(text, (VertexKind)kind);
    cograd_append(text, text->length > length ? "\n" : "");
    cograd_paste_special(file, text);
    if (strstr(file->functions.at, "\n    clear("))
        cograd_append(text, CLEAR);
    if (file->needs_chain_rule)
        cograd_paste_chain_rule(text);
}

static void write_source(const File *file, const Text *header, Text *text)
{
    const SourceOptions *options = file->options;
    bool includes = can_include(options->name) && !options->with_main;
    if (includes)
        write_title(file, text);
    else
        cograd_appendf(text, "%s\n/* The definitions.\n", header->at);
    write_conventions(file, text);
    if (includes)
        cograd_appendf(text, "#include \"%s.h\"\n\n", options->name);
    cograd_append(text, "#include <math.h>\n\n");
    write_support(file, text);
}

SourceFiles cograd_export_source(Pool *pool, const Exported *exported, const SourceOptions *options)
{
    Pool *scratch = cograd_pool_child(pool);
    Text empty = {.pool = scratch}, runtime = empty, solver = empty;
    File file = {.pool = scratch,
                 .exported = exported,
                 .program = cograd_copy_program(scratch, cograd_lower_with_names(scratch, exported->model,
                                                                                 exported->instance,
                                                                                 exported->program)),
                 .options = options,
                 .form = "",
                 .identifiers = {.pool = scratch},
                 .places = cograd_declaration_places(scratch, exported->model),
                 .named = TAKE(scratch, NamedConstant, cograd_model_symbols(exported->model).count),
                 .work = {empty, empty, empty}};
    file.offsets = file.prototypes = file.constants = file.tables = file.functions = empty;
    choose_prefix(&file);
    reserve_words(&file);
    Identifiers endings = {.pool = scratch};
    list_offsets(&file, &endings, "variables", exported->instance->variable_families);
    list_offsets(&file, &endings, "constraints", exported->instance->constraint_families);
    cograd_list_families(&file);
    if (options->solver)
        runtime = cograd_paste_runtime(&file);
    cograd_write_functions(&file);
    if (options->solver)
        solver = cograd_write_solver(&file);
    if (options->with_main)
        cograd_write_main(&file, &solver);
    cograd_write_initialize(&file);

    SourceFiles files = {{.pool = pool}, {.pool = pool}};
    write_header(&file, &files.header);
    write_source(&file, &files.header, &files.source);
    const Text *parts[] = {&file.functions, &runtime, &solver};
    for (int k = 0; k < COUNT_OF(parts); k++)
        cograd_append(&files.source, cograd_text_string(parts[k]));
    if (!options->solver)
        files.source.at[--files.source.length] = '\0';
    cograd_pool_destroy(scratch);
    return files;
}
