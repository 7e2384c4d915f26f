/* The B(E2) values of (18,4), downwards in L. Build it with
     symbolic-bm codegen --mu 4 --language c -o .
     gcc -std=c99 -O2 bm_quadrupole.c be2.c -lm -o be2
*/
#include <stdio.h>

#include "bm_quadrupole.h"

int main(void)
{
    const int lam = 18, mu = 4;
    printf("%3s %3s %3s %3s %17s\n", "L", "i", "L'", "j", "B(E2)");
    for (int L = 0; L <= lam + mu; L++)
        for (int k = -2; k < 0; k++)
            for (int i = 0; i <= mu / 2; i++)
                for (int j = 0; j <= mu / 2; j++) {
                    const double element = bm_reduced(lam, mu, L, i, j, k);
                    if (element != 0)
                        printf("%3d %3d %3d %3d %17.10e\n", L, i, L + k, j,
                               element * element / (2 * L + 1));
                }
    return 0;
}
