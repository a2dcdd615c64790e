/* input.c: reading a file within the limits, and opening it for the scanner. */
#include "base/decode.h"
#include "grammar/parsing.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { FIRST_READ = 64 * 1024, MEBIBYTE = 1024 * 1024 };

typedef struct {
    Pool *pool;
    int descriptor, error;
    struct stat status;
    char *bytes;
    size_t length, capacity, limit;
} FileReading;

/* Reads until the end, an error, or more than the limit. */
static void read_all(void *argument)
{
    FileReading *reading = argument;
    for (;; reading->capacity *= 2) {
        if (reading->capacity > reading->limit)
            reading->capacity = reading->limit + 1;
        reading->bytes = cograd_resize(reading->pool, reading->bytes, 1, reading->capacity);
        while (reading->length < reading->capacity) {
            ssize_t got = read(reading->descriptor, reading->bytes + reading->length,
                               reading->capacity - reading->length);
            if (got <= 0) {
                reading->error = got ? errno : 0;
                return;
            }
            reading->length += (size_t)got;
        }
        if (reading->length > reading->limit)
            return;
    }
}

static _Noreturn void refuse_size(Diagnostics *diagnostics, const char *name, Span where)
{
    cograd_fatal(diagnostics, where,
                 "%s is too large: the limit is %d MiB, for a model and its data files together", name,
                 MAX_SOURCE_BYTES / MEBIBYTE);
}

/* A file that a model names, at `where`, must be a regular one: a pipe or a terminal could block for ever. */
static FileReading read_file(Diagnostics *diagnostics, const char *path, size_t limit, Span where)
{
    bool included = where.start != 0;
    FileReading reading = {.pool = diagnostics->pool, .limit = limit};
    reading.descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY | (included ? O_NONBLOCK : 0));
    if (reading.descriptor < 0)
        cograd_fatal(diagnostics, where, "cannot read %s: %s", path, strerror(errno));
    bool regular = !fstat(reading.descriptor, &reading.status) && S_ISREG(reading.status.st_mode);
    size_t size = regular ? (size_t)reading.status.st_size : 0;
    reading.capacity = size ? size + 1 : FIRST_READ;
    Trap *trap = cograd_pool_trap(diagnostics->pool);
    bool threw = size <= limit && (regular || !included) && !cograd_try(trap, read_all, &reading);
    close(reading.descriptor);
    if (threw)
        cograd_throw(trap);
    if ((size > limit || reading.length > limit) && limit == MAX_NL_BYTES)
        cograd_fatal(diagnostics, where, "%s is too large: the limit for an .nl file is %d MiB", path,
                     MAX_NL_BYTES / MEBIBYTE);
    if (size > limit || reading.length > limit)
        refuse_size(diagnostics, path, where);
    if (reading.error || !reading.bytes)
        cograd_fatal(diagnostics, where, "cannot read %s: %s", path,
                     reading.error ? strerror(reading.error) : "it is not a regular file");
    return reading;
}

char *cograd_read_bytes(Diagnostics *diagnostics, const char *path, size_t *length)
{
    FileReading reading = read_file(diagnostics, path, MAX_SOURCE_BYTES, NOWHERE);
    *length = reading.length;
    return reading.bytes;
}

char *cograd_read_nl_bytes(Diagnostics *diagnostics, const char *path, size_t *length)
{
    FileReading reading = read_file(diagnostics, path, MAX_NL_BYTES, NOWHERE);
    *length = reading.length;
    return reading.bytes;
}

void cograd_open_input(Parser *parser, const char *name, const char *bytes, size_t length, Span where)
{
    Reader *reader = parser->reader;
    Input *input = parser->input ? parser->input + 1 : parser->inputs;
    if (input - parser->inputs > MAX_INCLUDE_DEPTH)
        cograd_fatal(parser->diagnostics, where, "files are included more than %d deep", MAX_INCLUDE_DEPTH);
    if (++reader->files > MAX_FILES)
        cograd_fatal(parser->diagnostics, where, "the model reads more than %d files", MAX_FILES);
    *input = (Input){.name = name};
    FileReading reading = {0};
    if (!bytes) {
        reading = read_file(parser->diagnostics, name, MAX_SOURCE_BYTES - reader->bytes, where);
        input->device = reading.status.st_dev;
        input->inode = reading.status.st_ino;
        bytes = reading.bytes;
        length = reading.length;
        for (const Input *outer = parser->inputs; outer < input; outer++)
            if (outer->inode == input->inode && outer->device == input->device)
                cograd_fatal(parser->diagnostics, where, "%s includes itself", name);
    }
    if (length > MAX_SOURCE_BYTES - reader->bytes)
        refuse_size(parser->diagnostics, name, where);
    reader->bytes += length;
    Decoded decoded = cograd_decode(parser->pool, bytes, length);
    cograd_give_back(reading.bytes);
    if (decoded.fault)
        cograd_fatal(parser->diagnostics, where, "cannot read %s: %s", name, decoded.fault);
    input->text = input->cursor = decoded.text;
    input->first = cograd_add_source(parser->diagnostics, name, decoded.text, decoded.length);
    parser->input = input;
}

const char *cograd_find_file(Reader *reader, const char *path, Span where)
{
    if (reader->no_files)
        cograd_fatal(reader->diagnostics, where, "this model may not read other files");
    const char *outer = cograd_source_name(reader->diagnostics, where), *slash = strrchr(outer, '/');
    if (!slash || *path == '/')
        return path;
    const char *beside = cograd_format(reader->pool, "%.*s/%s", (int)(slash - outer), outer, path);
    return !access(beside, F_OK) || access(path, F_OK) ? beside : path;
}

void cograd_include(Parser *parser, const char *path, Span where)
{
    cograd_open_input(parser, cograd_find_file(parser->reader, path, where), NULL, 0, where);
}
