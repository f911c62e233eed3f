/* plan CASE: a prepared plan, held to helmflash_eval. */
#define _GNU_SOURCE
#include <fenv.h>
#include <helmflash/helmflash.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { states = 1500, columns = 5 };
static const char* const properties = "T,rho,w,mu,drho_dT_p";

static double p[states], h[states], expected[columns][states];
static unsigned char expected_status[states];
static helmflash_fluid* fuel;
static helmflash_plan* plan;

static void require(int holds, const char* what) {
  if (holds) return;
  fprintf(stderr, "failed: %s; last error: %s\n", what, helmflash_last_error());
  _Exit(1);
}

/* NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): the very bits, NaN included */
static int same(double a, double b) { return memcmp(&a, &b, sizeof a) == 0 || (isnan(a) && isnan(b)); }

static long allocations;
#if defined(__GLIBC__) && !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
void* __libc_malloc(size_t size); /* NOLINT(bugprone-reserved-identifier) */
void* malloc(size_t size) {
  ++allocations;
  return __libc_malloc(size);
}
#endif

/* Liquid, two-phase, gas and supercritical states, and some with no answer. */
static void prepare(void) {
  require(helmflash_open("n-dodecane", NULL, &fuel) == HELMFLASH_SUCCESS, "the fluid opens");
  for (int i = 0; i < states; ++i) p[i] = 1e4 * (1 + i * 37 % 100) * (1 + i % 7), h[i] = -4e5 + 1.3e4 * (i * 61 % 97);
  p[5] = -1, p[70] = NAN, h[200] = 1e9;
  require(helmflash_prepare(fuel, "h,p", properties, 0, &plan) == HELMFLASH_SUCCESS, "the plan is prepared");
  require(helmflash_eval(fuel, "p,h", states, p, h, properties, 0, expected[0], (size_t)columns * states,
                         expected_status) == HELMFLASH_SUCCESS,
          "the plain call succeeds");
  require(expected_status[0] == HELMFLASH_OK && expected_status[5] == HELMFLASH_INVALID_INPUT, "some states fail");
}

static void check_every_length(void) {
  static double out[columns][states];
  unsigned char status[states];
  for (int length = 1; length <= states; length += length < 70 ? 1 : 715) {
    memset(out, 0, sizeof out);
    for (int first = 0; first < states; first += length) {
      double* to[columns];
      for (int k = 0; k < columns; ++k) to[k] = out[k] + first;
      const int count = first + length < states ? length : states - first;
      require(helmflash_run(plan, count, h + first, 1, p + first, 1, to, 1, status + first, 1) == HELMFLASH_SUCCESS,
              "it runs");
    }
    for (int i = 0; i < states; ++i) {
      for (int k = 0; k < columns; ++k) require(same(out[k][i], expected[k][i]), "the bits are the same");
      require(status[i] == expected_status[i], "the status is the same");
    }
  }
  for (int i = 0; i < states; ++i) {
    double one[columns];
    require(helmflash_run_one(plan, h[i], p[i], one) == expected_status[i], "one state has the same status");
    for (int k = 0; k < columns; ++k) require(same(one[k], expected[k][i]), "one state has the same bits");
  }
}

static void check_strides(void) {
  static struct Cell {
    double p, h, out[columns];
    unsigned char status;
  } cells[states];
  const ptrdiff_t stride = sizeof(struct Cell) / sizeof(double);
  double* to[columns];
  struct Cell* last = &cells[states - 1];
  for (int i = 0; i < states; ++i) cells[i].p = p[i], cells[i].h = h[i];
  for (int k = 0; k < columns; ++k) to[k] = &last->out[k];
  require(helmflash_run(plan, states, &last->h, -stride, &last->p, -stride, to, -stride, &last->status,
                        -(ptrdiff_t)sizeof(struct Cell)) == HELMFLASH_SUCCESS,
          "it runs backwards through structures");
  for (int i = 0; i < states; ++i) {
    for (int k = 0; k < columns; ++k) require(same(cells[i].out[k], expected[k][i]), "the bits are the same");
    require(cells[i].status == expected_status[i], "the status is the same");
  }

  static double out[columns][states];
  unsigned char status[states];
  for (int k = 0; k < columns; ++k) to[k] = out[k];
  memcpy(out[0], h, sizeof h);
  require(helmflash_run(plan, states, out[0], 1, p, 1, to, 1, status, 1) == HELMFLASH_SUCCESS, "T may replace h");
  for (int i = 0; i < states; ++i) require(same(out[0][i], expected[0][i]), "T has replaced h");
  require(helmflash_run(plan, states, h + 9, 0, p + 9, 0, to, 1, status, 1) == HELMFLASH_SUCCESS &&
              same(out[1][states - 1], expected[1][9]),
          "a stride of 0 repeats an input");
}

static void check_single(void) {
  static float x[states];
  static float y[states];
  static float whole[columns][states];
  static float rows[states][columns];
  unsigned char status[states];
  float* to[columns];
  for (int i = 0; i < states; ++i) x[i] = (float)h[i], y[i] = (float)p[i];
  for (int k = 0; k < columns; ++k) to[k] = &rows[0][k];
  require(helmflash_eval_single(fuel, "h,p", states, x, y, properties, 0, whole[0], (size_t)columns * states, status) ==
                  0 &&
              helmflash_run_single(plan, states, x, 1, y, 1, to, columns, status, 1) == 0,
          "it runs in single precision");
  for (int i = 0; i < states; ++i) {
    for (int k = 0; k < columns; ++k) require(same(rows[i][k], whole[k][i]), "the floats are the same");
  }
}

static void check_refusal(int code, const char* cause) {
  require(code == HELMFLASH_BAD_ARGUMENT && strstr(helmflash_last_error(), cause) != NULL, cause);
}

static void check_refusals(void) {
  helmflash_plan* other = plan;
  check_refusal(helmflash_prepare(fuel, "p,h", "T,colour", 0, &other), "colour");
  require(other == NULL, "a plan that fails is null");
  check_refusal(helmflash_prepare(fuel, "p", "T", 0, &other), "two names");
  double out[2 * columns + 1] = {0};
  double* to[] = {out, out + 2, out + 4, out + 6, out + 8};
  unsigned char status[2];
  check_refusal(helmflash_run(NULL, 2, h, 1, p, 1, to, 1, status, 1), "null");
  check_refusal(helmflash_run(plan, 2, h, 1, p, 1, to, 0, status, 1), "stride of 0");
  check_refusal(helmflash_run(plan, 2, out + 9, 1, p, 1, to, 1, status, 1), "overlaps");
  double rows[4 * columns] = {0};
  double* across[] = {rows, rows + 1, rows + 2, rows + 3, rows + 4};
  check_refusal(helmflash_run(plan, 2, h, 1, p, 1, across, columns - 1, status, 1), "overlaps");
  check_refusal(helmflash_run(plan, 2, rows + columns, columns, p, 1, across, columns, status, 1), "overlaps");
  check_refusal(helmflash_run(plan, 2, rows, 0, p, 1, across, columns, status, 1), "overlaps");
  to[3] = out;
  check_refusal(helmflash_run(plan, 2, h, 1, p, 1, to, 1, status, 1), "overlaps");
  to[3] = NULL;
  check_refusal(helmflash_run(plan, 2, h, 1, p, 1, to, 1, status, 1), "null");
  require(helmflash_run_one(NULL, 0, 1e5, out) == HELMFLASH_INVALID_INPUT, "one state needs a plan");
}

int main(int argc, char** argv) {
  require(argc == 2, "a case is named");
  const int traps = strcmp(argv[1], "WithTraps") == 0 ? FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW : 0;
  feenableexcept(traps);
  prepare();
  check_single();
  if (strcmp(argv[1], "Refusals") == 0) check_refusals();
  helmflash_close(fuel);
  const long before = allocations;
  check_every_length();
  check_strides();
  require(allocations == before, "running a plan allocates nothing");
  require(fegetexcept() == traps, "the caller's traps stay as they were");
  helmflash_release(plan);
  return 0;
}
