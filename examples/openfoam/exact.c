/* exact PROPERTY PAIR X Y: one property of n-tridecane, for the theory that the cases are held to. */
#include <helmflash/helmflash.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char** argv) {
  if (argc != 5) return 2;
  helmflash_fluid* fuel = NULL;
  const double x = strtod(argv[3], NULL);
  const double y = strtod(argv[4], NULL);
  double value = 0;
  unsigned char status = 0;
  const int failed = helmflash_open("n-tridecane", NULL, &fuel) != HELMFLASH_SUCCESS ||
                     helmflash_eval(fuel, argv[2], 1, &x, &y, argv[1], 0, &value, 1, &status) != HELMFLASH_SUCCESS;
  failed ? fprintf(stderr, "%s\n", helmflash_last_error()) : printf("%.17g\n", value);
  helmflash_close(fuel);
  return failed || status != HELMFLASH_OK;
}
