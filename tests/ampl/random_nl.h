/* random_nl.h: random .nl files that use every operator, and are finite for variables between 0.1 and 2. */
#ifndef COGRAD_TEST_RANDOM_NL_H
#define COGRAD_TEST_RANDOM_NL_H

#include <stdbool.h>
#include <stdint.h>

typedef enum { AS_TEXT, AS_BINARY, AS_SWAPPED, AS_SHORT_OPERATORS } NlForm;

/* The same seed gives the same problem in every form. */
void write_random_nl(const char *path, uint64_t seed, NlForm form);

#endif
