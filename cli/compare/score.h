/* score.h: what the trials of a study say about its entrants. */
#ifndef COGRAD_SCORE_H
#define COGRAD_SCORE_H

#include "cli/compare/study.h"

extern const char *const cograd_measure_names[MEASURES];

typedef struct {
    int solved;
    int best[MEASURES];      /* tasks solved at the least cost; a tie counts for each */
    double totals[MEASURES]; /* over the tasks that every entrant solved */
} Score;

/* A pairwise comparison as in Andrei's papers: over the tasks that both solved with the same objective. */
typedef struct {
    int better, worse, equal;
} Duel;

/* The solver's status, or "refused", "bad_model", "crashed" or "not_run". */
const char *cograd_trial_outcome(const Trial *trial);
bool cograd_trial_solved(const Trial *trial);

/* Whether the task's model loaded and every entrant had its turn. Other tasks take no part in any score. */
bool cograd_task_counts(const Study *study, int task);
int cograd_tasks_counted(const Study *study);
int cograd_tasks_solved_by_all(const Study *study);

/* Whether the entrant solved the task, but another found a clearly better local minimum. */
bool cograd_found_worse_minimum(const Study *study, int task, int entrant);
/* The entrant's cost over the least cost of those that solved the task; infinite if it did not solve it. */
double cograd_performance_ratio(const Study *study, int task, int entrant, Measure measure);

Score cograd_score(const Study *study, int entrant);
Duel cograd_duel(const Study *study, int entrant, int rival, Measure measure);

#endif
