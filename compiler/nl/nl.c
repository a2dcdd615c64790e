/* nl.c: from the bytes of the file to a source, and from what its segments hold to declarations. */
#include "compiler/nl/file.h"

#include "base/decode.h"
#include "compiler/model/scalars.h"

#include <ctype.h>
#include <string.h>

enum { HEADER_LINES = 10 };

bool cograd_looks_like_nl(const char *bytes, size_t length)
{
    return length >= 4 && (*bytes == 'g' || *bytes == 'b' || *bytes == 'z') &&
           isdigit((unsigned char)bytes[1]) && bytes[2] == ' ' && isdigit((unsigned char)bytes[3]);
}

static bool is_binary(const NlInput *input)
{
    return input->length >= 2 && *input->bytes && strchr("bBzZhH", *input->bytes) &&
           isdigit((unsigned char)input->bytes[1]);
}

/* Stands for a binary file in messages: its header, then one long line of NULs, which take no memory. */
static const char *shown_header(Pool *pool, const char *bytes, size_t length)
{
    char *text = TAKE(pool, char, (long)length + 1);
    for (size_t k = 0, lines = 0; k < length && lines < HEADER_LINES; k++) {
        text[k] = isprint((unsigned char)bytes[k]) || bytes[k] == '\n' ? bytes[k] : ' ';
        lines += bytes[k] == '\n';
    }
    return text;
}

static void open_source(NlFile *file, NlInput input)
{
    const char *shown;
    if (is_binary(&input)) {
        char *bytes = cograd_resize(file->scratch, input.bytes, 1, input.length + 1);
        bytes[input.length] = '\0';
        file->bytes = bytes;
        shown = shown_header(file->pool, bytes, input.length);
    } else {
        Decoded decoded = cograd_decode_block(file->pool, input.bytes, input.length);
        if (decoded.fault)
            cograd_fatal(file->diagnostics, NOWHERE, "cannot read %s: %s", input.name, decoded.fault);
        shown = file->bytes = decoded.text;
        input.length = decoded.length;
    }
    file->at = file->bytes + strspn(file->bytes, " \t\n");
    file->end = file->bytes + input.length;
    file->first = cograd_add_source(file->diagnostics, input.name, shown, input.length);
    Source *source = &file->diagnostics->sources.at[file->diagnostics->sources.count - 1];
    source->translate = cograd_nl_translate;
    source->context = file;
}

/* NULL for none. */
static const NlRow *choose_objective(const NlFile *file, const NlInput *input)
{
    int count = file->header.objectives, chosen = input->objective;
    const NlRow *objectives = file->rows + file->header.constraints;
    if (chosen > count)
        cograd_fatal(file->diagnostics, NOWHERE, "objno is %d, but %s has %d objective%s", chosen,
                     input->name, count, count == 1 ? "" : "s");
    if (chosen == DEFAULT_OBJECTIVE && count > 1)
        cograd_warning(file->diagnostics, objectives[1].symbol->span,
                       "there are %d objectives, and the first, %s, is used; objno=N chooses another", count,
                       objectives[0].symbol->name);
    chosen = chosen == DEFAULT_OBJECTIVE ? count > 0 : chosen;
    return chosen ? &objectives[chosen - 1] : NULL;
}

static void declare(const NlFile *file, Symbol *symbol)
{
    cograd_add_scalar(file->model, symbol);
    symbol->span.end = 2 * (uint32_t)symbol->number + 1;
    symbol->name_span = symbol->span;
}

/* Declares the definitions from number `next` that begin at or before the byte `last`. Returns the number of
 * the first that is left. */
static int declare_definitions(const NlFile *file, int next, uint32_t last)
{
    for (; next < file->definitions.count && file->definitions.at[next]->span.start <= last; next++)
        declare(file, file->definitions.at[next]);
    return next;
}

static void declare_all(NlFile *file, const NlRow *objective)
{
    int m = file->header.constraints, next = 0;
    for (int j = 0; j < file->header.variables; j++)
        declare(file, file->variables[j]);
    for (int i = 0; i < m + (objective != NULL); i++) {
        const NlRow *row = i < m ? &file->rows[i] : objective;
        next = declare_definitions(file, next, row->symbol->span.start);
        row->symbol->body = cograd_nl_sum(file, row->symbol->body, row->linear);
        declare(file, row->symbol);
    }
    declare_definitions(file, next, UINT32_MAX);
}

void cograd_read_nl(Pool *pool, Model *model, NlInput input)
{
    NlFile *file = TAKE(pool, NlFile, 1);
    *file = (NlFile){.model = model,
                     .pool = pool,
                     .scratch = cograd_pool_child(pool),
                     .diagnostics = cograd_model_diagnostics(model)};
    cograd_begin_scalars(model);
    open_source(file, input);
    cograd_nl_read_header(file);
    cograd_nl_make_symbols(file, input.has_beside ? input.name : NULL);
    cograd_nl_read_segments(file);
    declare_all(file, choose_objective(file, &input));
    cograd_pool_destroy(file->scratch);
}

const NlHeader *cograd_nl_header(const Diagnostics *diagnostics)
{
    const Source *source = diagnostics->sources.at;
    const NlFile *file =
        diagnostics->sources.count && source->translate == cograd_nl_translate ? source->context : NULL;
    return file && file->has_header ? &file->header : NULL;
}
