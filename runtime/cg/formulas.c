/* formulas.c: the two-term rules. A formula may give NaN, which the driver takes as a restart. */
#include "runtime/cg/rule.h"

static double step_dy(const CogradStep *step)
{
    return step->g1d - step->g0d;
}

static double step_ss(const CogradStep *step)
{
    return step->alpha * step->alpha * step->dd;
}

static double step_g1s(const CogradStep *step)
{
    return step->alpha * step->g1d;
}

static CogradTurn unscaled_turn(double beta)
{
    CogradTurn turn = {1, beta, 0, 0};
    return turn;
}

CogradTurn cograd_rule_sd(const CogradStep *step, const CogradConstants *constants)
{
    (void)step;
    (void)constants;
    return unscaled_turn(0);
}

CogradTurn cograd_rule_fr(const CogradStep *step, const CogradConstants *constants)
{
    (void)constants;
    return unscaled_turn(step->g1g1 / step->g0g0);
}

CogradTurn cograd_rule_prp(const CogradStep *step, const CogradConstants *constants)
{
    (void)constants;
    return unscaled_turn(step->g1y / step->g0g0);
}

CogradTurn cograd_rule_prp_plus(const CogradStep *step, const CogradConstants *constants)
{
    (void)constants;
    return unscaled_turn(cograd_larger(step->g1y / step->g0g0, 0));
}

CogradTurn cograd_rule_hs(const CogradStep *step, const CogradConstants *constants)
{
    (void)constants;
    return unscaled_turn(step->g1y / step_dy(step));
}

CogradTurn cograd_rule_dy(const CogradStep *step, const CogradConstants *constants)
{
    (void)constants;
    return unscaled_turn(step->g1g1 / step_dy(step));
}

/* beta = g1.(y - t s) / d.y */
static double dai_liao_beta(const CogradStep *step, double t)
{
    return (step->g1y - t * step_g1s(step)) / step_dy(step);
}

CogradTurn cograd_rule_dl(const CogradStep *step, const CogradConstants *constants)
{
    return unscaled_turn(dai_liao_beta(step, constants->t));
}

/* Hager and Zhang: Dai and Liao's beta with t = 2 y.y / s.y, and a negative lower limit. */
CogradTurn cograd_rule_hz(const CogradStep *step, const CogradConstants *constants)
{
    (void)constants;
    double least = -1 / (sqrt(step->dd) * cograd_smaller(0.01, sqrt(step->g0g0)));
    return unscaled_turn(cograd_larger(dai_liao_beta(step, 2 * step->yy / cograd_sy(step)), least));
}

/* Dai and Kou: the same with half that t, and their own lower limit. */
CogradTurn cograd_rule_dk(const CogradStep *step, const CogradConstants *constants)
{
    (void)constants;
    double least = 0.5 * step->g1d / step->dd;
    return unscaled_turn(cograd_larger(dai_liao_beta(step, step->yy / cograd_sy(step)), least));
}

/* Momeni and Peyghami: their (5), with t = 2 / alpha for the step alpha of (16). */

CogradTurn cograd_rule_cubic(const CogradStep *step, const CogradConstants *constants)
{
    CogradTurn turn = unscaled_turn(0);
    double sy = cograd_sy(step), t;
    if (step->yy == 0) {
        t = 2 / constants->most;
    } else if (sy == 0) {
        t = 2 / constants->least;
    } else if (sy > 0) {
        t = 2 * step->yy / sy;
    } else {
        double q_hat = step->yy / sy, q_bar = sy / step_ss(step);
        /* (15); only rounding can make c negative. */
        double c = cograd_larger(2 * (q_bar - q_hat) / sqrt(step_ss(step)), 0), cg = c * sqrt(step->g0g0);
        t = 2 * cg / (-q_hat + sqrt(q_hat * q_hat + 2 * cg));
        turn.special = 1;
    }
    turn.parameter = cograd_smaller(cograd_larger(t, constants->least), constants->most);
    if (step->yy != 0 && sy != 0)
        turn.beta = dai_liao_beta(step, turn.parameter);
    return turn;
}

CogradTurn cograd_rule_cubic_plus(const CogradStep *step, const CogradConstants *constants)
{
    CogradTurn turn = cograd_rule_cubic(step, constants);
    turn.beta = cograd_larger(turn.beta, 0); /* (17) */
    return turn;
}

/* Andrei. His beta multiplies s, so a turn holds alpha times it. */

static double andrei_theta(const CogradStep *step, const CogradConstants *constants)
{
    double gamma = 2 * (-step->fall - step->alpha * step->g0d) / step_ss(step); /* (13) */
    if (constants->anticipative && gamma > 0)
        return 1 / gamma;
    return cograd_sy(step) > 0 ? step_ss(step) / cograd_sy(step) : 1;
}

/* beta = theta numerator / denominator */
static CogradTurn scaled_turn(const CogradStep *step, const CogradConstants *constants, double numerator,
                              double denominator)
{
    double theta = andrei_theta(step, constants);
    CogradTurn turn = {theta, step->alpha * theta * numerator / denominator, 0, 0};
    return turn;
}

/* (8): beta = (theta y - s).g1 / (s.y + rho omega). The term in omega is dropped where it would leave the
 * denominator negative or mere rounding. */
static CogradTurn modified_secant_turn(const CogradStep *step, const CogradConstants *constants, double rho)
{
    double omega = 6 * step->fall + 3 * step->alpha * (step->g0d + step->g1d);
    double sy = cograd_sy(step), denominator = sy + rho * omega;
    CogradTurn turn = {andrei_theta(step, constants), 0, rho, rho != 0 && !(denominator >= 1e-12 * sy)};
    turn.beta = step->alpha * (turn.theta * step->g1y - step_g1s(step)) / (turn.special ? sy : denominator);
    return turn;
}

/* (15) and (16) */
static double uniformly_convex_rho(const CogradStep *step)
{
    double lipschitz = sqrt(step->yy / step_ss(step)), mu = 2 * (step->fall + step_g1s(step)) / step_ss(step);
    double rho = lipschitz / (3 * (lipschitz - mu));
    return cograd_finite(rho) ? rho : 1.0 / 3;
}

CogradTurn cograd_rule_uc1(const CogradStep *step, const CogradConstants *constants)
{
    return modified_secant_turn(step, constants, uniformly_convex_rho(step));
}

/* (17) */
CogradTurn cograd_rule_uc2(const CogradStep *step, const CogradConstants *constants)
{
    return modified_secant_turn(step, constants, cograd_smaller(uniformly_convex_rho(step), 1.0 / 3));
}

CogradTurn cograd_rule_gf(const CogradStep *step, const CogradConstants *constants)
{
    double sigma1 = constants->sigma1, sigma2 = constants->sigma2;
    return modified_secant_turn(step, constants, (1 - sigma2) / (3 * (1 + sigma2 - 2 * sigma1))); /* (18) */
}

/* (8) with the rho of (19), and below of (20), simplified: those divide by omega,
 * which is 0 on a quadratic. */
CogradTurn cograd_rule_cc(const CogradStep *step, const CogradConstants *constants)
{
    return scaled_turn(step, constants, step->g1y, cograd_sy(step));
}

CogradTurn cograd_rule_dc(const CogradStep *step, const CogradConstants *constants)
{
    return scaled_turn(step, constants, step->g1g1, cograd_sy(step));
}

CogradTurn cograd_rule_scaled_perry(const CogradStep *step, const CogradConstants *constants)
{
    return modified_secant_turn(step, constants, 0);
}

CogradTurn cograd_rule_scaled_pr(const CogradStep *step, const CogradConstants *constants)
{
    return scaled_turn(step, constants, step->g1y, step->alpha * step->theta * step->g0g0); /* (9) */
}

CogradTurn cograd_rule_scaled_fr(const CogradStep *step, const CogradConstants *constants)
{
    return scaled_turn(step, constants, step->g1g1, step->alpha * step->theta * step->g0g0); /* (10) */
}
