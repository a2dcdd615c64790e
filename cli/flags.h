/* flags.h: the table of commands and their flags, and the parser that reads it. */
#ifndef COGRAD_FLAGS_H
#define COGRAD_FLAGS_H

#include "cli/command.h"

/* One bit for each command. */
enum {
    FOR_SOLVE = 1,
    FOR_EVAL = 2,
    FOR_CHECK = 4,
    FOR_DIFF = 8,
    FOR_EMIT = 16,
    FOR_COMPARE = 32,
    FOR_METHODS = 64
};

typedef struct {
    const char *name;
    int bit;
    int (*run)(const Arguments *arguments);
    const char *operands, *summary, *examples;
} Command;

typedef enum {
    FLAG_SWITCH,      /* bool */
    FLAG_TEXT,        /* const char * */
    FLAG_WORDS,       /* Words, one for each use */
    FLAG_LIST,        /* Words, also split at commas */
    FLAG_ASSIGNMENTS, /* Words, each NAME=VALUE */
    FLAG_POSITIVE,    /* double */
    FLAG_SECONDS,     /* double; 0 becomes the least positive number */
    FLAG_WHOLE,       /* long, from `least` to `most` */
    FLAG_LIMIT,       /* like FLAG_WHOLE; 0 becomes -1 */
    FLAG_BACKEND
} FlagKind;

typedef struct {
    const char *name, *value_name; /* no value name for a switch */
    int commands;
    FlagKind kind;
    size_t offset;    /* of its field in Arguments */
    const char *help; /* NULL for a second spelling, which the help leaves out */
    long least, most;
} Flag;

/* Counted from 0; NULL past the last. */
const Command *cograd_command_at(int index);
const Flag *cograd_flag_at(int index);

/* The command of that name. If there is none, complains and returns NULL. */
const Command *cograd_find_command(const char *name);

/* Parses the words after the command's name, which it may alter and borrows; the lists go to the pool.
 * Complains and returns false if they are wrong. */
bool cograd_parse_flags(Pool *pool, const Command *command, int count, char **words, Arguments *arguments);

/* Checks the value of a flag and stores it in the field. Complains and returns false if it is wrong. */
bool cograd_store_flag(Pool *pool, const Flag *flag, char *value, void *field);

/* The help for one command or, given NULL, the overview. */
void cograd_print_help(FILE *stream, const Command *command);

#endif
