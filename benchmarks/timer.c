/* timer LAM MU: the best seconds for one irrep, for one repeated call, and for 10^6 scattered ones.
   It is linked either with the C evaluator, or with the Fortran one through timer_bindings.f90. */
#define _POSIX_C_SOURCE 199309L
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "bm_quadrupole.h"

#define SCATTERED 1000000

static double now(void)
{
    struct timespec t;
    clock_gettime(CLOCK_MONOTONIC, &t);
    return t.tv_sec + 1e-9 * t.tv_nsec;
}

int main(int count, char **words)
{
    if (count != 3) return 2;
    const int lam = atoi(words[1]), mu = atoi(words[2]);
    double *out = malloc(9 * (mu / 2 + 1) * (lam + mu + 1) * sizeof *out);
    int(*labels)[5] = malloc(SCATTERED * sizeof *labels);
    double irrep = 1e9, scalar = 1e9, sum = 0;
    for (int run = 0; run < 15; run++) {
        double start = now();
        for (int n = 0; n < 200; n++)
            if (bm_reduced_irrep(lam, mu, out)) return 1;
        double middle = now();
        for (int n = 0; n < 200; n++) sum += bm_reduced(lam, mu, lam, mu / 4, mu / 4, 2);
        double end = now();
        if (middle - start < irrep) irrep = middle - start;
        if (end - middle < scalar) scalar = end - middle;
    }
    for (int n = 0; n < SCATTERED; n++) {
        int *label = labels[n];
        label[0] = mu + rand() % 1000;
        label[1] = rand() % (label[0] + mu + 1);
        label[2] = rand() % (mu / 2 + 1);
        label[3] = label[2] + rand() % 3 - 1;
        label[4] = rand() % 3;
    }
    double start = now();
    for (int n = 0; n < SCATTERED; n++)
        sum += bm_reduced(labels[n][0], mu, labels[n][1], labels[n][2], labels[n][3], labels[n][4]);
    printf("%g %g %g\n", irrep / 200, scalar / 200, now() - start);
    free(out);
    free(labels);
    return sum != sum;
}
