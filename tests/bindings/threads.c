/* threads CASE: the C library among a solver's own threads. Each case needs a process in which it is the first call. */
#define _GNU_SOURCE
#include <dirent.h>
#include <helmflash/helmflash.h>
#include <math.h>
#include <pthread.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { states = 50000, callers = 4 };

static helmflash_fluid* fuel;
static helmflash_plan* shared;

static void require(int holds, const char* what) {
  if (holds) return;
  fprintf(stderr, "failed: %s; last error: %s\n", what, helmflash_last_error());
  _Exit(1);
}

/* n-Dodecane boils at 489.44 K under one atmosphere. The pair's guesses are built on first use. */
static void* evaluate(void* unused) {
  double* p = malloc(states * (3 * sizeof(double) + 1));
  require(p != NULL, "memory");
  double* h = p + states;
  double* T = h + states;
  for (int i = 0; i < states; ++i) p[i] = 101325, h[i] = 1e5 + i;
  const int error = helmflash_eval(fuel, "p,h", states, p, h, "T", 0, T, states, (unsigned char*)(T + states));
  require(error == HELMFLASH_SUCCESS, "the call succeeds");
  for (int i = 0; i < states; ++i) require(fabs(T[i] - 489.44) < 0.005, "T is the boiling point");

  helmflash_plan* own = NULL;
  require(helmflash_prepare(fuel, "p,u", "T", 0, &own) == HELMFLASH_SUCCESS, "a plan is prepared");
  const helmflash_plan* const plans[] = {own, shared};
  for (int k = 0; k < 2; ++k) {
    require(helmflash_run(plans[k], states, p, 1, h, 1, &T, 1, (unsigned char*)(T + states), 1) == HELMFLASH_SUCCESS,
            "it runs");
    for (int i = 0; i < states; ++i) require(fabs(T[i] - 489.44) < 0.005, "a plan's T is the boiling point");
  }
  helmflash_release(own);
  free(p);
  return unused;
}

static void* evaluate_on_the_last_core(void* unused) {
  cpu_set_t before;
  cpu_set_t after;
  int core = CPU_SETSIZE;
  do {
    CPU_ZERO(&before);
    CPU_SET(--core, &before);
  } while (core > 0 && sched_setaffinity(0, sizeof before, &before) != 0);
  evaluate(unused);
  require(sched_getaffinity(0, sizeof after, &after) == 0 && CPU_EQUAL(&before, &after), "the affinity stays");
  return unused;
}

static void on_workers(int count, void* (*work)(void*)) {
  pthread_t workers[callers];
  for (int k = 0; k < count; ++k) require(pthread_create(&workers[k], NULL, work, NULL) == 0, "a thread starts");
  for (int k = 0; k < count; ++k) pthread_join(workers[k], NULL);
}

static int thread_count(void) {
  DIR* tasks = opendir("/proc/self/task");
  int count = 0;
  for (const struct dirent* task = readdir(tasks); task != NULL; task = readdir(tasks)) count += task->d_name[0] != '.';
  closedir(tasks);
  return count;
}

int main(int argc, char** argv) {
  require(argc == 2 && helmflash_open("n-dodecane", NULL, &fuel) == HELMFLASH_SUCCESS, "the fluid opens");
  helmflash_fluid* other = NULL;
  require(helmflash_open("n-dodecane", NULL, &other) == HELMFLASH_SUCCESS &&
              helmflash_prepare(other, "p,h", "T", 0, &shared) == HELMFLASH_SUCCESS,
          "the shared plan is prepared");
  helmflash_close(other);
  if (strcmp(argv[1], "FirstCallInOpenMP") == 0) {
#pragma omp parallel num_threads(callers)
    evaluate(NULL);
    evaluate(NULL);
  } else if (strcmp(argv[1], "ExitInOpenMP") == 0) {
    evaluate(NULL);
#pragma omp parallel num_threads(callers)
#pragma omp master
    exit(0);
  } else if (strcmp(argv[1], "FirstCallOnAWorker") == 0) {
    on_workers(1, evaluate);
    evaluate(NULL);
    require(thread_count() >= 3, "the main thread gets the 3 threads of OMP_NUM_THREADS");
  } else if (strcmp(argv[1], "Affinity") == 0) {
    on_workers(1, evaluate_on_the_last_core);
    evaluate(NULL);
    on_workers(1, evaluate_on_the_last_core);
  } else {
    require(strcmp(argv[1], "ConcurrentCallers") == 0, "the case is known");
    on_workers(callers, evaluate);
  }
  helmflash_release(shared);
  helmflash_close(fuel);
  return 0;
}
