#include "compiler/expr/operation.h"

#include "base/special.h"

#include <math.h>
#include <string.h>

static double add(double a, double b)
{
    return a + b;
}

static double multiply(double a, double b)
{
    return a * b;
}

static double divide(double a, double b)
{
    return a / b;
}

static double less(double a, double b)
{
    return isunordered(a, b) ? NAN : (double)(a < b);
}

static double at_most(double a, double b)
{
    return isunordered(a, b) ? NAN : (double)(a <= b);
}

static double equal(double a, double b)
{
    return isunordered(a, b) ? NAN : (double)(a == b);
}

static double softplus(double a)
{
    return cograd_log_add_exp(0, a);
}

static double logistic(double a)
{
    return a < 0 ? exp(a) / (1 + exp(a)) : 1 / (1 + exp(-a));
}

static const Operation OPERATIONS[VERTEX_KIND_COUNT] = {
    [VERTEX_CONSTANT] = {NULL, NULL, 0, 0, true, false, NULL, NULL},
    [VERTEX_LOAD] = {NULL, NULL, 0, 1, true, false, NULL, NULL},
    [VERTEX_INDEX] = {NULL, NULL, 0, 1, true, false, NULL, NULL},
    [VERTEX_NAMED] = {NULL, NULL, 0, 0, true, false, NULL, NULL},
    [VERTEX_ADD] = {NULL, NULL, 2, 1, true, false, NULL, add},
    [VERTEX_MULTIPLY] = {NULL, NULL, 2, 1, true, false, NULL, multiply},
    [VERTEX_DIVIDE] = {NULL, NULL, 2, 4, false, false, NULL, divide},
    [VERTEX_LESS] = {NULL, NULL, 2, 2, false, false, NULL, less},
    [VERTEX_AT_MOST] = {NULL, NULL, 2, 2, false, false, NULL, at_most},
    [VERTEX_EQUAL] = {NULL, NULL, 2, 2, false, false, NULL, equal},
    [VERTEX_SELECT] = {NULL, NULL, 3, 2, false, false, NULL, NULL},
    [VERTEX_SHIFT] = {NULL, NULL, 1, 0, true, false, NULL, NULL},
    [VERTEX_SOFTPLUS] = {NULL, NULL, 1, 40, true, false, softplus, NULL},
    [VERTEX_LOGISTIC] = {NULL, NULL, 1, 25, true, false, logistic, NULL},
    [VERTEX_SIGN] = {"sign", "signum", 1, 4, false, false, cograd_signum, NULL},
    [VERTEX_LGAMMA] = {"lgamma", "log_gamma", 1, 100, false, false, cograd_log_gamma, NULL},
    [VERTEX_DIGAMMA] = {"digamma", "digamma", 1, 100, false, false, cograd_digamma, NULL},
    [VERTEX_POLYGAMMA] = {"polygamma", "polygamma", 2, 200, false, false, NULL, cograd_polygamma},
    [VERTEX_NORMCDF] = {"normcdf", "normal_cdf", 1, 60, true, false, cograd_normal_cdf, NULL},
    [VERTEX_LOG_NORMCDF] = {"the logarithm of normcdf, erf or erfc", "log_normal_cdf", 1, 100, true, false,
                            cograd_log_normal_cdf, NULL},
    [VERTEX_NORMAL_HAZARD] = {NULL, "normal_hazard", 1, 100, true, false, cograd_normal_hazard, NULL},
    [VERTEX_NORMAL_GAP] = {NULL, "normal_gap", 1, 100, true, false, cograd_normal_gap, NULL},
    [VERTEX_POWER] = {NULL, "pow", 2, 40, false, false, NULL, pow},
    [VERTEX_HYPOT] = {"hypot", "hypot", 2, 15, false, false, NULL, hypot},
    [VERTEX_ATAN2] = {"atan2", "atan2", 2, 30, false, false, NULL, atan2},
    [VERTEX_REMAINDER] = {NULL, "fmod", 2, 40, false, false, NULL, fmod},
    [VERTEX_ABS] = {"abs", "fabs", 1, 1, true, true, fabs, NULL},
    [VERTEX_SQRT] = {"sqrt", "sqrt", 1, 6, false, true, sqrt, NULL},
    [VERTEX_EXP] = {"exp", "exp", 1, 15, true, false, exp, NULL},
    [VERTEX_LOG] = {"log", "log", 1, 15, false, false, log, NULL},
    [VERTEX_LOG10] = {"log10", "log10", 1, 15, false, false, log10, NULL},
    [VERTEX_SIN] = {"sin", "sin", 1, 15, true, false, sin, NULL},
    [VERTEX_COS] = {"cos", "cos", 1, 15, true, false, cos, NULL},
    [VERTEX_TAN] = {"tan", "tan", 1, 20, true, false, tan, NULL},
    [VERTEX_ASIN] = {"asin", "asin", 1, 20, false, false, asin, NULL},
    [VERTEX_ACOS] = {"acos", "acos", 1, 20, false, false, acos, NULL},
    [VERTEX_ATAN] = {"atan", "atan", 1, 20, true, false, atan, NULL},
    [VERTEX_SINH] = {"sinh", "sinh", 1, 20, true, false, sinh, NULL},
    [VERTEX_COSH] = {"cosh", "cosh", 1, 20, true, false, cosh, NULL},
    [VERTEX_TANH] = {"tanh", "tanh", 1, 20, true, false, tanh, NULL},
    [VERTEX_ASINH] = {"asinh", "asinh", 1, 30, true, false, asinh, NULL},
    [VERTEX_ACOSH] = {"acosh", "acosh", 1, 30, false, false, acosh, NULL},
    [VERTEX_ATANH] = {"atanh", "atanh", 1, 30, false, false, atanh, NULL},
    [VERTEX_LOG2] = {"log2", "log2", 1, 15, false, false, log2, NULL},
    [VERTEX_LOG1P] = {"log1p", "log1p", 1, 15, false, false, log1p, NULL},
    [VERTEX_EXPM1] = {"expm1", "expm1", 1, 15, true, false, expm1, NULL},
    [VERTEX_CBRT] = {"cbrt", "cbrt", 1, 20, false, false, cbrt, NULL},
    [VERTEX_ERF] = {"erf", "erf", 1, 20, true, false, erf, NULL},
    [VERTEX_ERFC] = {"erfc", "erfc", 1, 20, true, false, erfc, NULL},
    [VERTEX_GAMMA] = {"gamma", "tgamma", 1, 200, false, false, tgamma, NULL},
    [VERTEX_FLOOR] = {"floor", "floor", 1, 2, false, true, floor, NULL},
    [VERTEX_CEIL] = {"ceil", "ceil", 1, 2, false, true, ceil, NULL},
    [VERTEX_ROUND] = {"round", "rint", 1, 2, false, true, rint, NULL},
    [VERTEX_TRUNC] = {"trunc", "trunc", 1, 2, false, true, trunc, NULL},
};

const Operation *cograd_operation(VertexKind kind)
{
    return &OPERATIONS[kind];
}

VertexKind cograd_operation_named(const char *name)
{
    int kind = 0;
    while (kind < VERTEX_KIND_COUNT && !(OPERATIONS[kind].name && strcmp(OPERATIONS[kind].name, name) == 0))
        kind++;
    return (VertexKind)kind;
}

double cograd_operate(VertexKind kind, double a, double b, double c)
{
    if (kind == VERTEX_SELECT)
        return isnan(a) ? a : a != 0 ? b : c;
    return OPERATIONS[kind].unary ? OPERATIONS[kind].unary(a) : OPERATIONS[kind].binary(a, b);
}
