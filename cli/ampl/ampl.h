/* ampl.h: the solver protocol of AMPL, Pyomo and JuMP: `cograd STUB -AMPL` turns STUB.nl into STUB.sol. */
#ifndef COGRAD_AMPL_H
#define COGRAD_AMPL_H

#include "cli/command.h"

/* Both take the words after the program's name, of which there is at least one. */
bool cograd_is_ampl_call(Pool *pool, int count, char **words);
/* Returns the exit code. */
int cograd_run_as_ampl_solver(Pool *pool, int count, char **words);

#endif
