/* command.h: what the commands share: the parsed command line, exit codes, complaints and output files. */
#ifndef COGRAD_COMMAND_H
#define COGRAD_COMMAND_H

#include "base/output.h"
#include "base/text.h"
#include "grammar/diagnostics.h"
#include "library/cograd.h"

enum { EXIT_DONE, EXIT_UNSOLVED, EXIT_BAD_INPUT };

/* The values of a flag that may be repeated, in order. */
typedef struct {
    const char **at;
    int count;
} Words;

/* Zero or NULL stands for a flag that was not given. Numbers have been checked; names have not. */
typedef struct {
    Words files, sets, tables, settings, tunables; /* operands, --set, --csv, --option, --tunable */
    const char *columns;
    bool skip_missing;
    const char *start, *method, *trace, *plot, *output, *format, *prefix;
    double tolerance, time_limit;
    long max_iterations; /* as CogradOptions has it */
    long starts, threads, seed;
    CogradBackend backend;
    bool relax, json, brief, time, solver, with_main, allow_write, statistics;
    Words methods, sizes; /* compare */
    const char *report;
    bool tidy;
} Arguments;

/* Each command returns its exit code. */
int cograd_run_solve(const Arguments *arguments);
int cograd_run_eval(const Arguments *arguments);
int cograd_run_check(const Arguments *arguments);
int cograd_run_diff(const Arguments *arguments);
int cograd_run_emit(const Arguments *arguments);
int cograd_run_compare(const Arguments *arguments);
int cograd_run_methods(const Arguments *arguments);

/* Flushes standard output, and returns the errno value of its first failure, or 0. */
int cograd_flush_output(void);
/* Writes "cograd: error: ..." and a line end to standard error, and returns EXIT_BAD_INPUT. */
int cograd_complain(const char *format, ...) PRINTF_LIKE(1, 2);
/* Writes diagnostics to standard error, signed with the program's name if they have no place. */
void cograd_print_diagnostics(void *context, const char *lines);
/* Writes the model's error to standard error, and returns the exit code for it. */
int cograd_report_error(const CogradModel *model, CogradError error);

/* cograd_consider that also takes a word that is cut short or too long, such as "tolerance" for "tol". */
void cograd_consider_word(Suggestion *suggestion, const char *candidate);
/* Whether a method exists; if not, complains with a suggestion. */
bool cograd_check_method(const char *name);

/* NaN unless the whole word is a number. */
double cograd_word_number(const char *word);
/* Whether the command line names a file as an input, or the model, which may be NULL, has read it. */
bool cograd_is_input(const char *path, const CogradModel *model, const Arguments *arguments);
/* Whether a path may be written; complains if the model, which may be NULL, or --start reads that file, or
 * if its extension is that of a format which cograd does not write. */
bool cograd_may_write(const char *path, const CogradModel *model, const Arguments *arguments);
/* cograd_output_open and cograd_output_commit, which complain when they fail. */
bool cograd_begin_file(OutputFile *output, const char *path);
bool cograd_finish_file(OutputFile *output, const char *path);

#endif
