/* Calls version 1 of the exported interface:  cograd emit circle.mod --solver --tunable weight -o circle.c */
#include "circle.h"
#include "expect.h"

#include <string.h>

static circle_workspace work;

static void evaluate(const double *x)
{
    double gradient[2], ring, entries[CIRCLE_JACOBIAN_ENTRIES], slopes[2] = {0}, product[2], lower[2],
                                                                upper[2];
    int rows[CIRCLE_JACOBIAN_ENTRIES], columns[CIRCLE_JACOBIAN_ENTRIES];
    circle_bounds(lower, upper, &work);
    EXPECT(lower[1] == -HUGE_VAL && upper[1] == HUGE_VAL);
    circle_constraint_bounds(lower, upper, &work);
    circle_constraints(x, &ring, &work);
    EXPECT(lower[0] == 8 && upper[0] == 8 && ring == 25);
    EXPECT(circle_objective(x, &work) == 7 && circle_gradient(x, gradient, &work) == 7 && gradient[0] == 1);
    circle_jacobian_pattern(rows, columns, &work);
    circle_jacobian(x, entries, &work);
    for (int k = 0; k < CIRCLE_JACOBIAN_ENTRIES; k++)
        slopes[columns[k]] += rows[k] == 0 ? entries[k] : NAN;
    EXPECT(slopes[0] == 6 && slopes[1] == 8);
    circle_hessian_product(x, 1, (double[]){0.5}, (double[]){1, 2}, product, &work);
    EXPECT(product[0] == 1 && product[1] == 2);
}

int main(void)
{
    int variables, constraints, entries;
    double x[CIRCLE_VARIABLES], price[CIRCLE_CONSTRAINTS] = {NAN}; /* circle_solve only writes it */
    circle_result result;
    EXPECT(circle_sizes(&variables, &constraints, &entries) == sizeof work && CIRCLE_MAXIMIZE);
    EXPECT(variables == 2 && constraints == 1 && entries == CIRCLE_JACOBIAN_ENTRIES);
    circle_initialize(&work);
    evaluate((double[]){3, 4});
    circle_start(x);
    EXPECT(circle_solve(x, price, &result, &work) && !strcmp(result.status, "solved") && *result.message);
    EXPECT(near(result.objective, 4) && near(price[0], 0.25) && result.iterations > 0);
    EXPECT(result.optimality <= 1e-6 && result.violation <= 1e-6);
    circle_tunable_weight(&work)[1] = -1;
    EXPECT(circle_solve(x, NULL, NULL, &work) && near(x[0], 2) && near(x[1], -2));
    return 0;
}
