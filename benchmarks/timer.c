/* timer LAM MU prints lines "JOB SECONDS", each the best CPU time of several runs. It is linked with an
   evaluator whose functions start with su3_. With -DBLOCKS_ONLY it does without reduced_irrep.
   -DSTRIDE=2 is for labels that are K, and -DFIRST=1 for kappa. */
#define _POSIX_C_SOURCE 199309L
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

double su3_reduced(int, int, int, int, int, int);
int su3_reduced_block(int, int, int, int, double *);
int su3_reduced_irrep(int, int, double *);

#ifndef STRIDE
#define STRIDE 1
#endif
#ifndef FIRST
#define FIRST 0
#endif
#define BEST(job, repeats, statement)                                 \
    do {                                                              \
        double best = 1e9;                                            \
        for (int run = 0; run < 30; run++) {                          \
            const double start = now();                               \
            for (int repeat = 0; repeat < (repeats); repeat++) statement; \
            best = fmin(best, (now() - start) / (repeats));           \
        }                                                             \
        printf("%s %g\n", job, best);                                 \
    } while (0)

static double now(void)
{
    struct timespec t;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &t);
    return t.tv_sec + 1e-9 * t.tv_nsec;
}

/* What no evaluator can avoid: filling the array, and one root for each non-zero element. */
__attribute__((noipa)) static void floor_of(double *out, size_t size, const double *squares, size_t count)
{
    memset(out, 0, size * sizeof *out);
    for (size_t n = 0; n < count; n++) out[n] = sqrt(squares[n]);
}

int main(int count, char **words)
{
    if (count != 3) return 2;
    const int lam = atoi(words[1]), mu = atoi(words[2]), middle = FIRST + mu / 4 * STRIDE;
    const int repeats = 1 + 30000 / ((lam + mu + 1) * (mu + 1) * (mu / 8 + 1));
    const size_t size = (size_t)9 * (mu / 2 + 1) * (lam + mu + 1);
    double *out = malloc(size * sizeof *out), *squares = malloc(size * sizeof *out), sum = 0;
#ifndef BLOCKS_ONLY
    BEST("irrep", repeats, sum += su3_reduced_irrep(lam, mu, out));
    size_t roots = 0;
    for (size_t n = 0; n < size; n++)
        if (out[n] != 0) squares[roots++] = out[n] * out[n];
    BEST("floor", repeats, floor_of(out, size, squares, roots));
#endif
    if (mu > 24) return 0;
    BEST("blocks", 1 + repeats / 10,
         for (int n = 0; n < 3 * (lam + mu + 1); n++) sum += su3_reduced_block(lam, mu, n / 3, n % 3, out));
    BEST("call", 500, sum += su3_reduced(lam, mu, lam, middle, middle, 2));
    return sum != sum;
}
