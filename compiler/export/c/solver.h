/* solver.h: what the writers of an exported solver share.
 *
 * parts.c chooses the runtime's files and runtime.c pastes them. room.c analyses the matrices and sizes the
 * memory. callbacks.c hands the problem's functions to the runtime, and solver.c writes the entry points. */
#ifndef COGRAD_EXPORT_SOLVER_H
#define COGRAD_EXPORT_SOLVER_H

#include "compiler/export/c/file.h"
#include "standalone/standalone.h"

/* A solver is a set of these. */
enum {
    PART_CORE = 1 << 0,
    PART_SETTINGS = 1 << 1,
    PART_SMOOTH = 1 << 2,
    PART_FACTOR = 1 << 3,
    PART_LINEAR_CG = 1 << 4,
    PART_SEARCH = 1 << 5,
    PART_DESCENT = 1 << 6,
    PART_CRAGG = 1 << 7,
    PART_NEWTON = 1 << 8,
    PART_NAMED = 1 << 9,
    PART_LBFGS = 1 << 10,
    PART_INTERIOR = 1 << 11
};

typedef struct {
    const CogradMethod *method;
    const char *entry; /* the name of its function */
    int parts;
    long descent_vectors; /* that a descent's rule keeps */
} SolverParts;

/* Refuses what the solver would refuse at its start. */
SolverParts cograd_choose_parts(const File *file);
/* The path of file number `index` of these parts, in the order of pasting, or NULL past the last. */
const char *cograd_part_file(int parts, int index);

/* The problem as written, or its smooth form. */
typedef struct {
    const Program *program;
    Patterns patterns; /* the Hessian's count is -1 if the solver goes without it */
    CogradFactorPlan plan;
    size_t factor_room, block_room; /* in doubles */
} SolverForm;

/* Fills in a form that has its program and its patterns. A Hessian whose factor is too large is left out. */
void cograd_plan_room(const File *file, const SolverParts *parts, SolverForm *form);
/* The doubles for blocks, where the problem has a smooth form too. */
size_t cograd_room_for_both(const SolverForm *written, const SolverForm *smooth);

/* Writes the callbacks of the file's present form, and @~describe, which hands them and its plan over. */
void cograd_write_callbacks(File *file, Text *text, const SolverForm *form);
/* Writes @call_smooth_form, after the callbacks of that form. */
void cograd_write_smooth_callback(File *file, Text *text);

#endif
