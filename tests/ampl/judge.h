/* judge.h: the AMPL Solver Library as a writer of binary .nl files and a reader of .sol files. Its headers
 * define hundreds of short macros, so only judge.c includes them. */
#ifndef COGRAD_TEST_JUDGE_H
#define COGRAD_TEST_JUDGE_H

#include <stdbool.h>

enum { MOST_JUDGED = 8 };

typedef struct {
    char message[1024];
    int code, objective;
    bool has_point;
    double x[MOST_JUDGED], multipliers[MOST_JUDGED];
} JudgedAnswer;

/* These take stubs, and return false if the library fails. */
bool rewrite_as_binary(const char *from, const char *to);
bool read_answer(const char *stub, JudgedAnswer *answer);

#endif
