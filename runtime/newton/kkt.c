#include "runtime/newton/kkt.h"

#include "runtime/core/platform.h"

#include <limits.h>
#include <string.h>

/* After KKT_RANK_MEMORY systems in a row that needed a dual shift, the next ones start with it. */
enum { KKT_REFINEMENTS = 6, KKT_RANK_MEMORY = 3 };
static const double KKT_LEAST_SHIFT = 1e-20, KKT_MOST_SHIFT = 1e30;
static const double KKT_DUAL_SHIFT = 1e-9, KKT_MOST_DUAL_SHIFT = 1e-4;
static const double KKT_COSTLY_WORK = 1e7;
static const double KKT_ACCURATE = 1e-11,
                    KKT_INACCURATE = 1e-7; /* backward errors: to aim at, and to refactor */

void cograd_kkt_create(CogradKkt *kkt, CogradIterate *iterate)
{
    CogradRun *run = iterate->run;
    size_t order = (size_t)run->n + (size_t)run->m;
    memset(kkt, 0, sizeof *kkt);
    kkt->iterate = iterate;
    cograd_hessian_create(&kkt->hessian, iterate);
    kkt->role = (unsigned char *)cograd_allocate(run, order, 1);
    kkt->diagonal = cograd_doubles(run, order);
    kkt->added = cograd_doubles(run, order);
    kkt->right = cograd_doubles(run, order);
    kkt->solution = cograd_doubles(run, order);
    run->out_of_memory |= order > INT_MAX;
    for (int j = 0; !run->out_of_memory && j < (int)order; j++) {
        double lower = cograd_iterate_lower(iterate, j), upper = cograd_iterate_upper(iterate, j);
        if (lower == upper)
            kkt->role[j] = COGRAD_KKT_FIXED;
        else if (j >= run->n && !cograd_finite(lower) && !cograd_finite(upper))
            kkt->role[j] = COGRAD_KKT_DROPPED;
    }
}

void cograd_kkt_free(CogradKkt *kkt)
{
    cograd_return_factor(kkt->iterate->run, kkt->factor);
    kkt->factor = NULL;
    kkt->has_hessian = kkt->border = kkt->factored = 0;
}

/* The row for a number in the Hessian's pattern. */
static int kkt_row_of(const CogradKkt *kkt, int j)
{
    return j < kkt->iterate->n ? j : j + kkt->iterate->m;
}

static int kkt_is_fixed(const CogradKkt *kkt, int j)
{
    return j < kkt->iterate->n && kkt->role[j];
}

/* An entry that is always zero goes on the diagonal, where it costs nothing. */
static void kkt_list_entries(CogradKkt *kkt, int first, int border, int *rows, int *columns)
{
    const CogradRun *run = kkt->iterate->run;
    const CogradPattern *hessian = &kkt->hessian.pattern, *jacobian = &run->jacobian;
    int k = 0;
    for (; k < first; k++) {
        int i = hessian->rows[k], j = hessian->columns[k];
        rows[k] = kkt_row_of(kkt, i);
        columns[k] = kkt_is_fixed(kkt, i) || kkt_is_fixed(kkt, j) ? rows[k] : kkt_row_of(kkt, j);
    }
    for (int e = 0; e < jacobian->count; e++, k++) {
        int i = run->n + jacobian->rows[e], j = jacobian->columns[e];
        rows[k] = i;
        columns[k] = kkt->role[i] == COGRAD_KKT_DROPPED || kkt->role[j] ? i : j;
    }
    for (int sum = 0; sum < border; sum++, k++) {
        columns[k] = run->n + run->m + sum;
        rows[k] = columns[k] + border;
        kkt->entries[k] = -1;
    }
}

static int kkt_make_room_for_border(CogradKkt *kkt, size_t order)
{
    double **vectors[] = {&kkt->added, &kkt->right, &kkt->solution};
    for (int k = 0; k < 3; k++) {
        double *longer = cograd_doubles(kkt->iterate->run, order);
        if (!longer)
            return 0;
        cograd_release(kkt->iterate->run, *vectors[k]);
        *vectors[k] = longer;
    }
    return 1;
}

static void kkt_analyse(CogradKkt *kkt, int with_hessian)
{
    CogradRun *run = kkt->iterate->run;
    int first = with_hessian ? kkt->hessian.pattern.count : 0,
        border = with_hessian ? kkt->hessian.border : 0;
    int count = first + run->jacobian.count + border, order = run->n + run->m + 2 * border;
    int *rows = cograd_ints(run, 2 * (size_t)count), *columns = rows ? rows + count : NULL;
    unsigned char *has_slack = (unsigned char *)cograd_allocate(run, (size_t)(order - run->n), 1);
    cograd_kkt_free(kkt);
    kkt->entries = with_hessian ? kkt->hessian.entries : cograd_doubles(run, (size_t)count);
    if (!rows || !has_slack || !kkt->entries || (border > 0 && !kkt_make_room_for_border(kkt, (size_t)order)))
        return;
    kkt_list_entries(kkt, first, border, rows, columns);
    for (int i = 0; i < run->m; i++)
        has_slack[i] = kkt->role[run->n + i] != COGRAD_KKT_FIXED;
    CogradSymmetric pattern = {order, order - run->n, count, rows, columns, has_slack};
    kkt->factor = cograd_obtain_factor(run, &pattern);
    cograd_release(run, rows);
    cograd_release(run, has_slack);
    run->work += 200.0 * count;
    run->out_of_memory |= !kkt->factor;
    if (!kkt->factor)
        return;
    kkt->cost = cograd_factor_cost(kkt->factor);
    kkt->has_hessian = with_hessian;
    kkt->border = border;
    if (cograd_factor_is_too_large(kkt->cost, order))
        cograd_kkt_free(kkt);
}

int cograd_kkt_afford(CogradKkt *kkt, double most_entries)
{
    if (kkt->has_hessian || most_entries < 2 * kkt->refused || kkt->iterate->run->out_of_memory)
        return kkt->has_hessian;
    kkt->refused = most_entries;
    if (cograd_hessian_obtain(&kkt->hessian, most_entries)) {
        kkt_analyse(kkt, 1);
        cograd_forgive_memory(kkt->iterate->run);
        kkt->refused = HUGE_VAL;
    }
    return kkt->has_hessian;
}

int cograd_kkt_afford_jacobian(CogradKkt *kkt)
{
    if (!kkt->factor && !kkt->iterate->run->out_of_memory)
        kkt_analyse(kkt, 0);
    return kkt->factor != NULL;
}

void cograd_kkt_load(CogradKkt *kkt, double weight, const double *y)
{
    const CogradIterate *iterate = kkt->iterate;
    const CogradPattern *hessian = &kkt->hessian.pattern, *jacobian = &iterate->run->jacobian;
    const unsigned char *role = kkt->role;
    int first = kkt->has_hessian ? hessian->count : 0;
    kkt->factored = kkt->factored && kkt->hessian.revision == iterate->revisions;
    kkt->fresh = 1;
    if (y)
        cograd_hessian_load(&kkt->hessian, weight, y);
    if (!kkt->factor)
        return;
    if (!y)
        cograd_zero(first, kkt->entries);
    for (int k = 0; k < jacobian->count; k++) {
        int i = iterate->n + jacobian->rows[k], j = jacobian->columns[k];
        int left_out = role[i] == COGRAD_KKT_DROPPED || role[j];
        kkt->entries[first + k] =
            left_out ? 0 : iterate->at.jacobian[k] * iterate->size[j] / iterate->size[i];
    }
}

/* Dense kernels do about four operations in the time of one elsewhere; the rest is for moving entries. */
double cograd_kkt_factor_work(const CogradKkt *kkt)
{
    return kkt->cost.work / 4 + 30 * kkt->cost.entries + 30.0 * (kkt->iterate->n + kkt->iterate->m);
}

int cograd_kkt_is_costly(const CogradKkt *kkt)
{
    return kkt->cost.work > KKT_COSTLY_WORK;
}

double cograd_kkt_solve_work(const CogradKkt *kkt)
{
    return 8 * (kkt->cost.entries + kkt->iterate->n + kkt->iterate->m);
}

/* ds / dy = 1 / (Ss + shift), which eliminating slack j leaves on the diagonal; 0 for an equation. The shift
 * is capped so that a large one does not turn inequalities into equations. */
static double kkt_compliance(const CogradKkt *kkt, int j)
{
    double shift = kkt->shift->metric ? 0 : cograd_smaller(kkt->shift->primal, 1e3);
    return kkt->role[j] ? 0 : 1 / (kkt->diagonal[j] + shift + 1e-100);
}

/* Returns whether the inertia is that of a minimisation. */
static int kkt_compute(CogradKkt *kkt, CogradInertia *inertia)
{
    CogradRun *run = kkt->iterate->run;
    const CogradShift *shift = kkt->shift;
    for (int j = 0; j < run->n; j++)
        kkt->added[j] =
            kkt->role[j] ? 1 : kkt->diagonal[j] + shift->primal * (shift->metric ? shift->metric[j] : 1);
    for (int j = run->n; j < run->n + run->m; j++)
        kkt->added[j] = kkt->role[j] == COGRAD_KKT_DROPPED ? -1 : -(kkt_compliance(kkt, j) + shift->dual);

    CogradFactorStatus status =
        cograd_factor_compute(kkt->factor, kkt->fresh ? kkt->entries : NULL, kkt->added, kkt->pivoting);
    CogradInertia indefinite = {0, run->m + kkt->border + 1, 0};
    kkt->fresh = 0;
    run->work += cograd_kkt_factor_work(kkt);
    run->out_of_memory |= status == COGRAD_FACTOR_NO_MEMORY;
    *inertia = status == COGRAD_FACTORED ? cograd_factor_inertia(kkt->factor) : indefinite;
    inertia->negative -= kkt->border;
    kkt->factored = inertia->negative == run->m && inertia->zero == 0;
    return kkt->factored;
}

int cograd_kkt_refactor(CogradKkt *kkt, CogradShift *shift)
{
    CogradInertia inertia;
    kkt->shift = shift;
    if (!kkt->factor)
        return 0;
    kkt->pivoting = COGRAD_PIVOT_STABLE;
    if (kkt_compute(kkt, &inertia) || shift->dual > 0 || inertia.negative > kkt->iterate->m)
        return kkt->factored;
    shift->dual = KKT_DUAL_SHIFT;
    return kkt_compute(kkt, &inertia);
}

/* Algorithm IC of Waechter and Biegler: start from a third of the last shift that served, and grow 8-fold; or
 * 100-fold if there was none, or it is far behind. */
static void kkt_raise_shift(CogradShift *shift)
{
    if (shift->corrections++ == 0)
        shift->primal =
            fmax(8 * shift->primal, shift->last > 0 ? fmax(KKT_LEAST_SHIFT, shift->last / 3) : shift->first);
    else
        shift->primal *= shift->last == 0 || shift->primal > 1e5 * shift->last ? 100 : 8;
}

int cograd_kkt_factor(CogradKkt *kkt, CogradShift *shift, double primal, double dual)
{
    CogradRun *run = kkt->iterate->run;
    CogradInertia inertia;
    if (!kkt->factor)
        return 0;
    /* If a third of the last shift was too little, no shift is unlikely to do; skip that if it is costly. */
    int skip_first = shift->corrections > 1 && shift->last > 0 && primal == 0 && cograd_kkt_is_costly(kkt);
    kkt->shift = shift;
    kkt->pivoting = run->m + kkt->border > 0 ? COGRAD_PIVOT_STABLE : COGRAD_PIVOT_DEFINITE;
    shift->primal = primal;
    shift->dual = dual == 0 && shift->lost_rank >= KKT_RANK_MEMORY ? KKT_DUAL_SHIFT : dual;
    shift->corrections = 0;
    if (skip_first)
        kkt_raise_shift(shift);
    while (!kkt_compute(kkt, &inertia)) {
        if (run->out_of_memory) {
            cograd_kkt_free(kkt);
            cograd_forgive_memory(run);
            return 0;
        }
        /* A zero eigenvalue that outlives a primal shift belongs to the constraints. */
        int singular = inertia.zero > 0 && shift->primal > 0 && shift->dual == 0 && run->m > 0;
        if (singular || (inertia.negative < run->m && shift->dual < KKT_MOST_DUAL_SHIFT))
            shift->dual = fmax(KKT_DUAL_SHIFT, 100 * shift->dual);
        else
            kkt_raise_shift(shift);
        if (shift->primal > KKT_MOST_SHIFT || cograd_should_stop(run))
            return 0;
    }
    if (shift->corrections > 0)
        shift->last = shift->primal;
    if (dual == 0)
        shift->lost_rank = shift->dual > 0 ? shift->lost_rank + 1 : 0;
    return 1;
}

/* Iterative refinement; where that fails, it factors again with stricter pivoting. */
static int kkt_solve_accurately(CogradKkt *kkt)
{
    CogradInertia inertia;
    while (!(cograd_factor_refine(kkt->factor, kkt->right, kkt->solution, KKT_ACCURATE, KKT_REFINEMENTS) <=
             KKT_INACCURATE) &&
           kkt->pivoting == COGRAD_PIVOT_STABLE && cograd_factor_tighten(kkt->factor))
        if (!kkt_compute(kkt, &inertia) && inertia.positive == 0)
            return 0;
    return 1;
}

int cograd_kkt_solve(CogradKkt *kkt, const double *b, const double *r, double *dw, double *dy, int rough)
{
    int n = kkt->iterate->n, m = kkt->iterate->m;
    double *right = rough ? kkt->solution : kkt->right;
    for (int j = 0; j < n; j++)
        right[j] = kkt->role[j] ? 0 : b[j];
    for (int j = n; j < n + m; j++)
        right[j] =
            kkt->role[j] == COGRAD_KKT_DROPPED ? 0 : kkt_compliance(kkt, j) * b[j] - (r ? r[j - n] : 0);
    cograd_zero(2 * kkt->border, right + n + m);
    if (rough)
        cograd_factor_solve(kkt->factor, right);
    else if (!kkt_solve_accurately(kkt))
        return 0;
    kkt->iterate->run->work += (rough ? 1 : 3) * cograd_kkt_solve_work(kkt);
    cograd_copy(n, kkt->solution, dw);
    for (int j = n; j < n + m; j++) {
        dy[j - n] = kkt->solution[j];
        dw[j] = kkt_compliance(kkt, j) * (b[j] + dy[j - n]);
    }
    return cograd_finite(cograd_largest(1, n + m, kkt->solution));
}
