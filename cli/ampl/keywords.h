/* keywords.h: the options of `cograd STUB -AMPL`. */
#ifndef COGRAD_AMPL_KEYWORDS_H
#define COGRAD_AMPL_KEYWORDS_H

#include "cli/command.h"

/* The bits of wantsol. */
enum { WANTS_FILE = 1, WANTS_VALUES = 2, WANTS_MULTIPLIERS = 4, WANTS_NO_MESSAGE = 8 };

typedef enum { BOUNDS_AS_IPOPT, BOUNDS_AS_RC, BOUNDS_UNREPORTED } BoundSuffix;

typedef struct {
    Arguments arguments;
    long print_level, wants, relax;
    long objective; /* objno, or -1 if it was not given */
    const char *bound_suffix_name;
    BoundSuffix bound_suffix;
    unsigned long warned; /* a bit for each option of Ipopt's that has been passed over */
} AmplOptions;

AmplOptions cograd_default_ampl_options(void);
/* Reads settings such as `tol=1e-8 max_iter 50`. Complains and returns false if one is wrong. */
bool cograd_read_ampl_options(Pool *pool, const char *text, AmplOptions *options);
void cograd_list_ampl_options(FILE *stream);

#endif
