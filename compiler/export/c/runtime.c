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

static bool begins(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

static const char *text_of(const char *embedded_path)
{
    return strchr(embedded_path, '\0') + 1;
}

/* The embedded copy of a path, which may end at a quote. */
static const char *find_file(const char *path)
{
    size_t length = strcspn(path, "\"");
    const char *found = cograd_runtime_source;
    while (*found && (strlen(found) != length || !begins(path, found)))
        found = strchr(text_of(found), '\0') + 1;
    assert(*found);
    return found;
}

/* The length of the comment, the literal or else the one character at `at`. */
static size_t token_length(const char *at)
{
    if (at[0] == '/' && at[1] == '*')
        return (size_t)(strstr(at + 2, "*/") + 2 - at);
    size_t length = 1;
    while ((*at == '"' || *at == '\'') && at[length] != *at)
        length += at[length] == '\\' ? 2 : 1;
    return length + (*at == '"' || *at == '\'');
}

/* Appends a line without its comments, unless nothing else is on it, and returns the next. External names get
 * the prefix, so that two exported solvers and the library itself may be linked into one program. */
static const char *append_code(Pasting *pasting, const char *at)
{
    Text *text = &pasting->text;
    size_t start = text->length;
    for (; *at && *at != '\n'; at += token_length(at)) {
        if (begins(at, EXTERNAL))
            cograd_append(text, pasting->file->prefix);
        if (at[0] != '/' || at[1] != '*')
            cograd_append_bytes(text, at, token_length(at));
    }
    while (text->length > start && text->at[text->length - 1] == ' ')
        text->at[--text->length] = '\0';
    if (text->length > start)
        cograd_append(text, "\n");
    return next_line(at);
}

/* The path that a line includes from the project, or NULL. */
static const char *included_path(const char *line)
{
    return begins(line, INCLUDE) ? line + strlen(INCLUDE) : NULL;
}

/* A path, or the line that includes a header of the C library. Returns whether it is new. */
static bool note_pasted(Pasting *pasting, const char *name)
{
    size_t length = strcspn(name, "\n");
    for (int k = 0; k < pasting->pasted.count; k++)
        if (strncmp(pasting->pasted.at[k], name, length + 1) == 0)
            return false;
    PUSH(pasting->file->pool, pasting->pasted, name);
    return true;
}

/* `gap` follows each function. */
static void paste_lines(Pasting *pasting, const char *line, const char *end, const char *gap)
{
    while (line < end) {
        bool needless = included_path(line) || (begins(line, "#include <") && !note_pasted(pasting, line));
        bool ends_function = begins(line, "}\n\n");
        line = needless ? next_line(line) : append_code(pasting, line);
        cograd_append(&pasting->text, ends_function ? gap : "");
    }
}

/* Each header comes once, so it goes without its guard. */
static void paste_headers(Pasting *pasting, const char *text)
{
    for (const char *line = text; *line; line = next_line(line)) {
        const char *path = included_path(line) ? find_file(included_path(line)) : NULL;
        if (!path || !note_pasted(pasting, path))
            continue;
        const char *header = text_of(path), *end = strchr(header, '\0') - strlen("#endif\n");
        paste_headers(pasting, header);
        paste_lines(pasting, next_line(strstr(header, "#define")), end, "");
    }
}

Text cograd_paste_runtime(File *file)
{
    Pasting pasting = {.file = file, .text = {.pool = file->pool}};
    int parts = cograd_choose_parts(file).parts;
    cograd_append(&pasting.text,
                  "/* The solver: those files of cograd's runtime that this problem can reach,\n"
                  " * without their comments. */\n"
                  "#define COGRAD_STANDALONE\n"
                  "#ifdef __clang__ /* which takes a header's inline functions for this file's own */\n"
                  "#pragma clang diagnostic ignored \"-Wunused-function\"\n#endif\n");
    for (int k = 0; cograd_part_file(parts, k); k++) {
        const char *path = find_file(cograd_part_file(parts, k)), *text = text_of(path);
        cograd_appendf(&pasting.text, "/* ---- %s ---- */\n", path);
        paste_headers(&pasting, text);
        paste_lines(&pasting, text, strchr(text, '\0'), "\n");
    }
    return pasting.text;
}
