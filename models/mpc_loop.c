/* The control loop for mpc.mod, on a simulated car in a gusty side wind. It needs no heap. */
#include "mpc.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { STEPS = 100, HORIZON = MPC_COUNT_steer };

/* The plan for step k + 1 becomes that for step k, and the last one stays. */
static void shift(double *values, int count)
{
    memmove(values, values + 1, (size_t)(count - 1) * sizeof *values);
}

static void shift_plan(double *point, double *multipliers)
{
    shift(point + MPC_OFFSET_offset, HORIZON + 1);
    shift(point + MPC_OFFSET_heading, HORIZON + 1);
    shift(point + MPC_OFFSET_speed, HORIZON + 1);
    shift(point + MPC_OFFSET_steer, HORIZON);
    shift(point + MPC_OFFSET_throttle, HORIZON);
    shift(multipliers + MPC_OFFSET_drift, HORIZON);
    shift(multipliers + MPC_OFFSET_turn, HORIZON);
    shift(multipliers + MPC_OFFSET_accelerate, HORIZON);
    shift(multipliers + MPC_OFFSET_comfort, HORIZON);
}

/* The state is the offset, the heading and the speed. */
static void drive(double *state, double steer, double throttle, double wind)
{
    const double dt = 0.01, wheelbase = 2.7;
    for (int k = 0; k < 10; k++) {
        state[0] += dt * (state[2] * sin(state[1]) + wind);
        state[1] += dt * state[2] * tan(steer) / wheelbase;
        state[2] += dt * throttle;
    }
}

int main(void)
{
    static mpc_workspace work;
    static double point[MPC_VARIABLES], multipliers[MPC_CONSTRAINTS];
    double state[3] = {3, 0, 10};
    long iterations = 0, unsolved = 0;
    mpc_initialize(&work);
    mpc_start(point);
    for (int step = 0; step < STEPS; step++) {
        /* The first solve may take its time. Later ones have a budget, and give their best point in it. */
        mpc_options options = {.warm = step > 0, .max_iterations = step > 0 ? 10 : 0};
        mpc_result result;
        memcpy(mpc_tunable_now(&work), state, sizeof state);
        unsolved += !mpc_solve_with(point, multipliers, &options, &result, &work);
        iterations += step > 0 ? result.iterations : 0;
        drive(state, point[MPC_OFFSET_steer], point[MPC_OFFSET_throttle], 0.1 * sin(0.3 * step));
        shift_plan(point, multipliers);
    }
    printf("offset %.1f m, speed %.1f m/s\n", fabs(state[0]), state[2]);
    printf("%ld unsolved, %.1f iterations for a warm solve\n", unsolved, (double)iterations / (STEPS - 1));
    return unsolved > 0;
}
