/* loaded.h: exported C, compiled and loaded, and held against the library. */
#ifndef COGRAD_TEST_LOADED_H
#define COGRAD_TEST_LOADED_H

#include "tests/export/samples.h"

#define STRICT "-Wall -Wextra -pedantic -Werror"

typedef struct {
    void *library, *work;
    int n, m, jacobian_entries, hessian_entries; /* the last is -1 if the Hessian is left out */
} LoadedExport;

/* Exports as problem.c. The workspace goes with free_vectors. */
LoadedExport load_export(CogradModel *model);
void unload_export(const LoadedExport *loaded);
void *find_exported(const LoadedExport *loaded, const char *name);

/* NOLINTNEXTLINE(bugprone-macro-parentheses): the arguments are parts of a type. */
#define CALL(loaded, Result, name, parameters) ((Result(*) parameters)find_exported(loaded, "problem_" name))

/* The bounds, and every function at a point near the start. */
void check_functions(const LoadedExport *loaded, CogradModel *model);
/* The start as well, of a model's file. */
void check_export(const char *path);

/* Of the source and the header together. `model` is for the shell. */
long exported_lines(const char *model, const char *setting);

#endif
