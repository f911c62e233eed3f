/* plan_bench PAIR PROPERTIES FILE: nanoseconds a state of a prepared plan for n-dodecane, by the size of its batches.
 * The file holds a million doubles of the first input, and then of the second. */
#include <helmflash/helmflash.h>
#include <stdio.h>
#include <time.h>

enum { states = 1000000, most_columns = 8, sizes = 4, rounds = 4 };

static double inputs[2][states], out[most_columns][states];
static unsigned char status[states];

static double now(void) {
  struct timespec time;
  timespec_get(&time, TIME_UTC);
  return 1e9 * (double)time.tv_sec + (double)time.tv_nsec;
}

static double cost(const helmflash_plan* plan, size_t size, size_t count) {
  const size_t columns = helmflash_property_count(plan);
  const double start = now();
  for (size_t i = 0; i < count; i += size) {
    if (size == 1) {
      status[i] = (unsigned char)helmflash_run_one(plan, inputs[0][i], inputs[1][i], out[0]);
    } else {
      double* to[most_columns];
      for (size_t k = 0; k < columns; ++k) to[k] = out[k] + i;
      helmflash_run(plan, size, inputs[0] + i, 1, inputs[1] + i, 1, to, 1, status + i, 1);
    }
  }
  return (now() - start) / (double)count;
}

int main(int argc, char** argv) {
  helmflash_fluid* fuel = NULL;
  helmflash_plan* plan = NULL;
  FILE* file = argc == 4 ? fopen(argv[3], "rb") : NULL;
  if (file == NULL || fread(inputs, sizeof inputs, 1, file) != 1 || helmflash_open("n-dodecane", NULL, &fuel) != 0 ||
      helmflash_prepare(fuel, argv[1], argv[2], 0, &plan) != 0 || helmflash_property_count(plan) > most_columns) {
    fprintf(stderr, "plan_bench PAIR PROPERTIES FILE %s\n", helmflash_last_error());
    return 2;
  }
  /* Each size runs for about as long, so that a quiet moment favours none. */
  const size_t size[sizes] = {1, 8, 64, states};
  const size_t count[sizes] = {states / 10, states / 4, states, states};
  cost(plan, states, states);
  for (int round = 0; round < rounds; ++round) {
    for (int k = 0; k < sizes; ++k) printf("%.2f%c", cost(plan, size[k], count[k]), k + 1 < sizes ? ' ' : '\n');
  }
  return 0;
}
