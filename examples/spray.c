/* n-Dodecane mixed with nitrogen at 6 MPa, and a blend's bubble point. */
#include <helmflash/helmflash.h>
#include <stdio.h>

static int fail(void) {
  fprintf(stderr, "%s\n", helmflash_last_error());
  return 1;
}

int main(void) {
  helmflash_fluid* spray = NULL;
  if (helmflash_open_mixture("n-dodecane", "nitrogen", NULL, NULL, NULL, &spray) != HELMFLASH_SUCCESS) return fail();
  const double T[] = {363, 900};
  const double p[] = {6e6, 6e6};
  const double Y[] = {0.5, 0.4032012};
  double out[4];
  unsigned char status[2];
  if (helmflash_eval_mixture(spray, "T,p", 2, T, p, Y, "rho_liquid,w", 0, out, 4, status) != HELMFLASH_SUCCESS)
    return fail();
  printf("cold liquid: %.2f kg/m3; hot gas: w = %.3f m/s\n", out[0], out[3]);
  helmflash_close(spray);

  helmflash_fluid* blend = NULL;
  if (helmflash_open("n-heptane:0.4+n-undecane:0.6", NULL, &blend) != HELMFLASH_SUCCESS) return fail();
  const double ambient = 101325;
  const double Q = 0;
  if (helmflash_eval(blend, "p,Q", 1, &ambient, &Q, "T", 0, out, 1, status) != HELMFLASH_SUCCESS) return fail();
  printf("the blend starts to boil at %.1f K; %s", out[0], helmflash_notes(blend));
  helmflash_close(blend);
  return 0;
}
