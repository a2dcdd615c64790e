/* targets.h: what the fuzzers run, and the replay test after them. A target takes any bytes, and ends the
 * process if they break a promise. */
#ifndef COGRAD_FUZZ_TARGETS_H
#define COGRAD_FUZZ_TARGETS_H

#include <stdbool.h>
#include <stddef.h>

/* Each returns whether the input was accepted. */
bool fuzz_model(const char *bytes, size_t length); /* a model, with its commands run */
bool fuzz_data(const char *bytes, size_t length);  /* a data file for a fixed model */
bool fuzz_csv(const char *bytes, size_t length);   /* a table for that model */
bool fuzz_code(const char *bytes, size_t length);  /* a model, compiled by libtcc and evaluated */
bool fuzz_nl(const char *bytes, size_t length);    /* an .nl file, likewise */
bool fuzz_json(const char *bytes, size_t length);  /* a start point for a fixed model, in JSON or CSV */

#endif
