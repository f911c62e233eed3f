/* (p, h) to temperature and quality through the C interface. */
#include <helmflash/helmflash.h>
#include <stdio.h>

int main(void) {
  helmflash_fluid* fuel = NULL;
  const double p[] = {101325, 101325, -1};
  const double h[] = {-1e5, 1e5, 0};
  double out[6];
  unsigned char status[3];
  if (helmflash_open("n-dodecane", NULL, &fuel) != HELMFLASH_SUCCESS ||
      helmflash_eval(fuel, "p,h", 3, p, h, "T,Q", 0, out, 6, status) != HELMFLASH_SUCCESS) {
    puts(helmflash_last_error());
    helmflash_close(fuel);
    return 1;
  }
  for (int i = 0; i < 3; ++i)
    printf("T = %.2f K, Q = %.3f, %s\n", out[i], out[3 + i], helmflash_status_name(status[i]));

  const float p_single = 101325;
  const float h_single = 5e5F;
  float T_single = 0;
  if (helmflash_eval_single(fuel, "p,h", 1, &p_single, &h_single, "T", 0, &T_single, 1, status) == HELMFLASH_SUCCESS)
    printf("in single precision, T = %.1f K\n", T_single);

  if (helmflash_eval(fuel, "p,h", 3, p, h, "T,Q,w", 0, out, 6, status) == HELMFLASH_BAD_ARGUMENT)
    puts(helmflash_last_error());
  helmflash_close(fuel);
  return 0;
}
