/* names.c: the names of STUB.col and STUB.row, or else those that AMPL's solvers use: _svar[1], _scon[1]. */
#include "compiler/nl/file.h"

#include "base/decode.h"
#include "compiler/model/scalars.h"
#include "grammar/reader.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

const char *cograd_nl_numbered_name(NlFile *file, const char *stem, int number)
{
    char name[32], *end = name + sizeof name, *at = end;
    *--at = ']';
    for (; number; number /= 10)
        *--at = (char)('0' + number % 10);
    *--at = '[';
    for (size_t k = strlen(stem); k > 0; k--)
        *--at = stem[k - 1];
    return cograd_take_string(file->pool, at, (size_t)(end - at));
}

/* The text up to the end of its line, without the blanks around it and safe for a terminal. */
static const char *take_line(NlFile *file, const char *at)
{
    at += strspn(at, " \t");
    size_t length = strcspn(at, "\n");
    while (length && isspace((unsigned char)at[length - 1]))
        length--;
    char *name = cograd_take_string(file->pool, at, length);
    for (size_t k = 0; k < length; k++)
        name[k] = iscntrl((unsigned char)name[k]) ? ' ' : name[k];
    return name;
}

typedef struct {
    const NlFile *file;
    const char *name;
} NameKey;

static bool is_name(const void *context, int item)
{
    const NameKey *key = context;
    return !strcmp(key->file->names.at[item], key->name);
}

/* Returns false if the name is empty or taken. */
static bool claim_name(NlFile *file, const char *name)
{
    uint64_t hash = cograd_hash_bytes(0, name, strlen(name));
    if (!*name || cograd_lookup_find(&file->name_index, hash, is_name, &(NameKey){file, name}) >= 0)
        return false;
    cograd_lookup_add(file->scratch, &file->name_index, hash, file->names.count);
    PUSH(file->scratch, file->names, name);
    return true;
}

static void forget_names(NlFile *file)
{
    file->names.count = 0;
    file->name_index = (Lookup){0};
}

const char *cograd_nl_commented_name(NlFile *file)
{
    if (file->binary || !cograd_nl_line_is_done(file) || *file->at != '#')
        return NULL;
    const char *name = take_line(file, file->at + 1);
    return *name != '_' && claim_name(file, name) ? name : NULL;
}

/* Claims the name on each line. A file that does not fit the model may belong to another one, so then none of
 * its names is used. */
static void claim_lines(NlFile *file, const char *path, const char *text, uint32_t first, int least, int most)
{
    for (const char *at = text; at[strspn(at, " \t\n")]; at += *at == '\n') {
        const char *name = take_line(file, at);
        if (!claim_name(file, name)) {
            uint32_t start = first + (uint32_t)(at - text);
            cograd_warning(file->diagnostics, (Span){start, start},
                           "%s, so the names of this file are not used",
                           *name ? "this name stands twice" : "this line has no name");
            forget_names(file);
            return;
        }
        at += strcspn(at, "\n");
    }
    if (file->names.count >= least && file->names.count <= most)
        return;
    cograd_warning(file->diagnostics, NOWHERE,
                   "%s has %d name%s where the .nl file needs %d, so it is not used", path, file->names.count,
                   file->names.count == 1 ? "" : "s", file->names.count < least ? least : most);
    forget_names(file);
}

/* Leaves the names of one file, if it is there and fits, as the file's names. */
static void read_names(NlFile *file, const char *nl_path, const char *extension, int least, int most)
{
    forget_names(file);
    const char *dot = nl_path ? strrchr(nl_path, '.') : NULL;
    if (!dot || strcasecmp(dot, ".nl") != 0)
        return;
    const char *path = cograd_format(file->scratch, "%.*s%s", (int)(dot - nl_path), nl_path, extension);
    struct stat status;
    if (stat(path, &status) || !S_ISREG(status.st_mode))
        return;
    size_t length;
    char *bytes = cograd_read_bytes(file->diagnostics, path, &length);
    Decoded decoded = cograd_decode_block(file->diagnostics->pool, bytes, length);
    if (decoded.fault)
        cograd_warning(file->diagnostics, NOWHERE, "%s is not used: %s", path, decoded.fault);
    else
        claim_lines(file, path, decoded.text,
                    cograd_add_source(file->diagnostics, path, decoded.text, decoded.length), least, most);
}

static const char *name_or(NlFile *file, int line, const char *stem, int number)
{
    return line < file->names.count ? file->names.at[line] : cograd_nl_numbered_name(file, stem, number + 1);
}

void cograd_nl_make_symbols(NlFile *file, const char *path)
{
    int n = file->header.variables, m = file->header.constraints, objectives = file->header.objectives;
    int logical = file->claims.logical_constraints, all_variables = n + file->claims.definitions;
    file->rows = TAKE(file->scratch, NlRow, m + objectives);
    file->logical_names = TAKE(file->scratch, const char *, logical);
    read_names(file, path, ".row", m, m + logical + objectives);
    for (int i = 0; i < m; i++)
        file->rows[i].symbol =
            cograd_new_scalar(file->model, SYMBOL_CONSTRAINT, name_or(file, i, "_scon", i));
    for (int i = 0; i < logical; i++)
        file->logical_names[i] = name_or(file, m + i, "_slogcon", i);
    for (int i = 0; i < objectives; i++)
        file->rows[m + i].symbol =
            cograd_new_scalar(file->model, SYMBOL_OBJECTIVE, name_or(file, m + logical + i, "_sobj", i));

    file->variables = TAKE(file->scratch, Symbol *, all_variables);
    file->factors = TAKE(file->scratch, Node *, all_variables);
    read_names(file, path, ".col", n, all_variables);
    for (int j = 0; j < n; j++) {
        file->variables[j] = cograd_new_scalar(file->model, SYMBOL_VARIABLE, name_or(file, j, "_svar", j));
        file->variables[j]->span = cograd_nl_span(file, file->segment);
    }
}
