/* A solver's inner loop: each thread flashes its own cells, where they lie. */
#include <helmflash/helmflash.h>
#include <stdio.h>

enum { blocks = 16, block_size = 64 };

struct Cell {
  double rho, e, p, T, w;
  unsigned char status;
};

int main(void) {
  static struct Cell cells[blocks][block_size];
  helmflash_fluid* fuel = NULL;
  helmflash_plan* flash = NULL;
  if (helmflash_open("n-dodecane", NULL, &fuel) != HELMFLASH_SUCCESS ||
      helmflash_prepare(fuel, "rho,u", "p,T,w", 0, &flash) != HELMFLASH_SUCCESS) {
    puts(helmflash_last_error());
    return 1;
  }
  helmflash_close(fuel);

  int failed = 0;
#pragma omp parallel for reduction(+ : failed)
  for (int b = 0; b < blocks; ++b) {
    struct Cell* cell = cells[b];
    for (int i = 0; i < block_size; ++i) cell[i].rho = 749.473296, cell[i].e = -4.7e5 + 100 * i;
    const ptrdiff_t stride = sizeof(struct Cell) / sizeof(double);
    double* const out[] = {&cell->p, &cell->T, &cell->w};
    failed += helmflash_run(flash, block_size, &cell->rho, stride, &cell->e, stride, out, stride, &cell->status,
                            sizeof(struct Cell)) != HELMFLASH_SUCCESS;
    for (int i = 0; i < block_size; ++i) failed += cell[i].status != HELMFLASH_OK;
  }
  printf("%d failed; the first cell has p = %.3f MPa, T = %.3f K\n", failed, cells[0][0].p / 1e6, cells[0][0].T);
  helmflash_release(flash);
  return failed > 0;
}
