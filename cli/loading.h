/* loading.h: from the command line to a model and the options of the library. */
#ifndef COGRAD_LOADING_H
#define COGRAD_LOADING_H

#include "cli/command.h"

/* Whether an operand is a table: by its extension or, for *.txt, by what it holds. */
bool cograd_names_table(const char *path, const Arguments *arguments);
/* A model with every file and flag added, ready to be loaded. */
CogradModel *cograd_gather_model(const Arguments *arguments);
/* The flags as the library takes them. Warnings go to standard error. */
CogradLoadOptions cograd_load_options(const Arguments *arguments);
/* cograd_load, showing progress if it takes long. */
CogradError cograd_load_visibly(CogradModel *model, CogradLoadOptions options);
/* What reading has left of --time-limit, for CogradOptions. */
double cograd_time_left(const CogradModel *model, const Arguments *arguments);
/* After one of the command's own pools has thrown. Returns the exit code. */
int cograd_report_shortage(Trap *trap, const char *doing);
CogradOptions cograd_solve_options(const Arguments *arguments);
/* Solves, from several points unless `starts` is 0. From then on, interrupts are caught. */
void cograd_solve_interruptibly(CogradModel *model, CogradOptions *options, long starts,
                                CogradResult *result);

/* Loads the model that the arguments name as far as its first `solve`, applies --start, and returns the exit
 * code of use(model). The pool is for scratch memory, and running out of it is reported. */
typedef int ModelUser(CogradModel *model, const Arguments *arguments, Pool *pool);
int cograd_with_model(const Arguments *arguments, ModelUser *use);

/* cograd_report_error for a failed cograd_load, which also points to data that may have been forgotten. */
int cograd_report_load_error(const CogradModel *model, CogradError error, const Arguments *arguments);

#endif
