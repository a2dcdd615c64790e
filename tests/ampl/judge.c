#include "tests/ampl/judge.h"

#include <asl.h>

bool rewrite_as_binary(const char *from, const char *to)
{
    ASL *asl = ASL_alloc(ASL_read_fg);
    FILE *file = jac0dim(from, (fint)strlen(from));
    want_xpi0 = 3;
    bool done = !fg_wread(file, 0) && !fg_write(to, NULL, ASL_write_binary);
    ASL_free(&asl);
    return done;
}

static void copy_values(double *to, const double *from, int count)
{
    for (int k = 0; from && k < count && k < MOST_JUDGED; k++)
        to[k] = from[k];
}

bool read_answer(const char *stub, JudgedAnswer *answer)
{
    ASL *asl = ASL_alloc(ASL_read_fg);
    fg_read(jac0dim(stub, (fint)strlen(stub)), 0);
    double *x = NULL, *y = NULL;
    char *message = read_soln(&x, &y);
    *answer = (JudgedAnswer){.code = solve_result_num, .objective = obj_no, .has_point = x};
    if (message)
        strncat(answer->message, message, sizeof answer->message - 1);
    copy_values(answer->x, x, n_var);
    copy_values(answer->multipliers, y, n_con);
    bool done = message;
    free(message);
    free(x);
    free(y);
    ASL_free(&asl);
    return done;
}
