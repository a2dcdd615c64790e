#include "runtime/sparse/blocks.h"

#include <stdlib.h>
#include <string.h>

/* Columns are padded with zeros to whole runs of so many rows, so their loops have no remainders. */
enum { BLOCKS_RUN = 4 };

int cograd_buffer_reserve(CogradBuffer *buffer, size_t count, size_t size)
{
    if (buffer->bytes && count <= buffer->room)
        return 1;
    size_t room = count + buffer->room / 2 + 1024;
    void *bytes = room < (size_t)-1 / 2 / size ? realloc(buffer->bytes, room * size) : NULL;
    if (!bytes)
        return 0;
    buffer->bytes = bytes;
    buffer->room = room;
    return 1;
}

static int blocks_run_of(int row)
{
    return row / BLOCKS_RUN * BLOCKS_RUN;
}

/* Column j starts at the run that holds row j + 1. */
static size_t blocks_number_count(int size, int pivots)
{
    size_t rows = (size_t)blocks_run_of(size + BLOCKS_RUN - 1), runs = (size_t)pivots / BLOCKS_RUN;
    size_t skipped =
        BLOCKS_RUN * runs * (BLOCKS_RUN * (runs + 1) / 2 - BLOCKS_RUN + (size_t)pivots % BLOCKS_RUN + 1);
    return (size_t)pivots * (rows + 2) - skipped;
}

static void blocks_copy_columns(const CogradFront *front, double *numbers)
{
    int rows = blocks_run_of(front->size + BLOCKS_RUN - 1);
    for (int j = 0; j < front->taken; j++) {
        *numbers++ = front->inverse[j];
        *numbers++ = front->coupling[j];
    }
    for (int j = 0; j < front->taken; j++) {
        double *column = front->entries + (size_t)j * front->stride;
        int top = blocks_run_of(j + 1);
        for (int i = top; i < rows; i += BLOCKS_RUN)
            memcpy(numbers + i - top, column + i, BLOCKS_RUN * sizeof *numbers);
        for (int i = top; i <= j; i++)
            numbers[i - top] = 0;
        numbers += rows - top;
    }
}

int cograd_blocks_add(CogradBlocks *blocks, const CogradFront *front)
{
    size_t size = (size_t)front->size, count = blocks_number_count(front->size, front->taken);
    if (front->taken == 0)
        return 1;
    if (!cograd_buffer_reserve(&blocks->integers, blocks->integer_count + size + 4, sizeof(int)) ||
        !cograd_buffer_reserve(&blocks->numbers, blocks->number_count + count, sizeof(double)))
        return 0;
    int *integers = (int *)blocks->integers.bytes + blocks->integer_count;
    integers[0] = integers[size + 2] = front->size;
    integers[1] = integers[size + 3] = front->taken;
    memcpy(integers + 2, front->nodes, size * sizeof(int));
    blocks_copy_columns(front, (double *)blocks->numbers.bytes + blocks->number_count);
    blocks->integer_count += size + 4;
    blocks->number_count += count;
    blocks->widest = front->size > blocks->widest ? front->size : blocks->widest;
    return 1;
}

static const double *blocks_forward_one(const int *nodes, int size, int pivots, const double *numbers,
                                        double *x, double *t)
{
    const double *column = numbers + 2 * (size_t)pivots;
    int rows = blocks_run_of(size + BLOCKS_RUN - 1);
    for (int i = 0; i < rows; i++)
        t[i] = i < size ? x[nodes[i]] : 0;
    for (int j = 0; j < pivots; j++) {
        double unknown = t[j];
        for (int i = blocks_run_of(j + 1); i < rows; i += BLOCKS_RUN, column += BLOCKS_RUN) {
            COGRAD_LANEWISE
            for (int lane = 0; lane < BLOCKS_RUN; lane++)
                t[i + lane] -= column[lane] * unknown;
        }
    }
    double from_previous = 0; /* of a 2x2 pivot, whose coupling stands with its first column */
    for (int j = 0; j < pivots; j++, numbers += 2) {
        x[nodes[j]] = numbers[0] * t[j] + from_previous + (numbers[1] != 0 ? numbers[1] * t[j + 1] : 0);
        from_previous = numbers[1] * t[j];
    }
    for (int i = pivots; i < size; i++)
        x[nodes[i]] = t[i];
    return column;
}

static const double *blocks_backward_one(const int *nodes, int size, int pivots, const double *end, double *x,
                                         double *t)
{
    int rows = blocks_run_of(size + BLOCKS_RUN - 1);
    for (int i = 0; i < rows; i++)
        t[i] = i < size ? x[nodes[i]] : 0;
    for (int j = pivots - 1; j >= 0; j--) {
        double sum[BLOCKS_RUN] = {0};
        for (int i = rows - BLOCKS_RUN; i >= blocks_run_of(j + 1); i -= BLOCKS_RUN) {
            end -= BLOCKS_RUN;
            COGRAD_LANEWISE
            for (int lane = 0; lane < BLOCKS_RUN; lane++)
                sum[lane] += end[lane] * t[i + lane];
        }
        x[nodes[j]] = t[j] -= (sum[0] + sum[2]) + (sum[1] + sum[3]);
    }
    return end - 2 * (size_t)pivots;
}

COGRAD_FOR_EACH_ISA
void cograd_blocks_forward(const CogradBlocks *blocks, double *x, double *spare)
{
    const int *integers = (const int *)blocks->integers.bytes;
    const double *numbers = (const double *)blocks->numbers.bytes;
    for (size_t at = 0; at < blocks->integer_count; at += (size_t)integers[at] + 4)
        numbers = blocks_forward_one(integers + at + 2, integers[at], integers[at + 1], numbers, x, spare);
}

COGRAD_FOR_EACH_ISA
void cograd_blocks_backward(const CogradBlocks *blocks, double *x, double *spare)
{
    const int *integers = (const int *)blocks->integers.bytes;
    const double *end =
        blocks->integer_count ? (const double *)blocks->numbers.bytes + blocks->number_count : NULL;
    for (size_t at = blocks->integer_count; at > 0;) {
        at -= (size_t)integers[at - 2] + 4;
        end = blocks_backward_one(integers + at + 2, integers[at], integers[at + 1], end, x, spare);
    }
}

int cograd_blocks_list_pivots(const CogradBlocks *blocks, int *rows, unsigned char *opens_pair)
{
    const int *integers = (const int *)blocks->integers.bytes;
    const double *numbers = (const double *)blocks->numbers.bytes;
    int count = 0;
    for (size_t at = 0; at < blocks->integer_count; at += (size_t)integers[at] + 4) {
        for (size_t j = 0; j < (size_t)integers[at + 1]; j++, count++) {
            rows[count] = integers[at + 2 + j];
            opens_pair[count] = numbers[2 * j + 1] != 0;
        }
        numbers += blocks_number_count(integers[at], integers[at + 1]);
    }
    return count;
}

void cograd_blocks_rename(CogradBlocks *blocks, int last, const int *names)
{
    int *integers = (int *)blocks->integers.bytes;
    for (size_t at = 0; at < blocks->integer_count; at += (size_t)integers[at] + 4)
        for (int *node = integers + at + 1 + integers[at]; node > integers + at + 1 && *node > last; node--)
            *node = names[*node];
}

void cograd_blocks_free(CogradBlocks *blocks)
{
    free(blocks->integers.bytes);
    free(blocks->numbers.bytes);
}
