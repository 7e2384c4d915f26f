/* Each input line is "0 lam mu L i j k" for q and reduced, or "1 lam mu 0 0 0 0" for an irrep. */
#include <stdio.h>
#include <stdlib.h>

double bm_q(int, int, int, int, int, int);
double bm_reduced(int, int, int, int, int, int);
int bm_reduced_irrep(int, int, double *);

int main(void)
{
    int whole, lam, mu, L, i, j, k;
    while (scanf("%d %d %d %d %d %d %d", &whole, &lam, &mu, &L, &i, &j, &k) == 7) {
        if (!whole) {
            printf("%.17g %.17g\n", bm_q(lam, mu, L, i, j, k), bm_reduced(lam, mu, L, i, j, k));
            continue;
        }
        const int sane = lam >= 0 && lam < 10000 && mu >= 0 && mu < 100;
        const int size = sane ? 9 * (mu / 2 + 1) * (lam + mu + 1) : 1;
        double *out = malloc(size * sizeof *out);
        for (int n = 0; n < size; n++) out[n] = 99;
        printf("%d\n", bm_reduced_irrep(lam, mu, out));
        for (int n = 0; n < size; n++) printf("%.17g\n", out[n]);
        free(out);
    }
    return 0;
}
