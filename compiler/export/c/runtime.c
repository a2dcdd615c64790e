/* runtime.c: pastes the files that parts.c lists, each after the headers that it includes. */
#include "compiler/export/c/embedded.h"
#include "compiler/export/c/solver.h"

#include <assert.h>
#include <string.h>

static const char EXTERNAL[] = "cograd_", INCLUDE[] = "#include \"";

typedef struct {
    File *file;
    Text text;
    ARRAY(const char *) pasted;
} Pasting;

static const char *next_line(const char *line)
{
    const char *end = strchrnul(line, '\n');
    return *end ? end + 1 : end;
}

/* The embedded path of a file, which its text follows. */
static const char *find_file(const char *path, size_t length)
{
    const char *found = cograd_runtime_source;
    for (; *found && (strlen(found) != length || strncmp(found, path, length) != 0);
         found += strlen(found) + 1)
        found += strlen(found) + 1;
    assert(*found);
    return found;
}

/* Two exported solvers, and the library itself, may be linked into one program. */
static void append_prefixed(Pasting *pasting, const char *start, const char *end)
{
    for (const char *at; (at = memmem(start, (size_t)(end - start), EXTERNAL, strlen(EXTERNAL)));) {
        cograd_append_bytes(&pasting->text, start, (size_t)(at - start));
        cograd_appendf(&pasting->text, "%s%s", pasting->file->prefix, EXTERNAL);
        start = at + strlen(EXTERNAL);
    }
    cograd_append_bytes(&pasting->text, start, (size_t)(end - start));
}

/* The path that a line includes from the project, or NULL. */
static const char *included_path(const char *line)
{
    return strncmp(line, INCLUDE, strlen(INCLUDE)) == 0 ? line + strlen(INCLUDE) : NULL;
}

static void paste(Pasting *pasting, const char *wanted)
{
    const char *path = find_file(wanted, strcspn(wanted, "\"")), *text = path + strlen(path) + 1;
    for (int k = 0; k < pasting->pasted.count; k++)
        if (pasting->pasted.at[k] == path)
            return;
    PUSH(pasting->file->pool, pasting->pasted, path);
    for (const char *line = text; *line; line = next_line(line))
        if (included_path(line))
            paste(pasting, included_path(line));
    cograd_appendf(&pasting->text, "\n/* ---- %s ---- */\n", path);
    for (const char *line = text; *line; line = next_line(line))
        if (!included_path(line))
            append_prefixed(pasting, line, next_line(line));
}

Text cograd_paste_runtime(File *file)
{
    Pasting pasting = {.file = file, .text = {.pool = file->pool}};
    int parts = cograd_choose_parts(file).parts;
    cograd_append(&pasting.text,
                  "/* The solver: those files of cograd's runtime that this problem can reach. */\n"
                  "#define COGRAD_STANDALONE\n");
    for (int k = 0; cograd_part_file(parts, k); k++)
        paste(&pasting, cograd_part_file(parts, k));
    return pasting.text;
}
