/* helmflash's C interface. Mass-based SI units throughout. Every function may be called from any thread, and with
 * floating-point traps on. */
#ifndef HELMFLASH_H
#define HELMFLASH_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* What a call returns. A state with no answer is not an error: it gets NaN and its status. */
enum helmflash_error {
  HELMFLASH_SUCCESS = 0,
  HELMFLASH_IO_ERROR = 1,
  HELMFLASH_BAD_ARGUMENT = 2,
  HELMFLASH_OUT_OF_MEMORY = 3,
  HELMFLASH_INTERNAL_ERROR = 4
};

enum helmflash_status {
  HELMFLASH_OK,
  HELMFLASH_EXTRAPOLATED,
  HELMFLASH_OUT_OF_RANGE,
  HELMFLASH_SOLID,
  HELMFLASH_INVALID_INPUT,
  HELMFLASH_NOT_CONVERGED
};

/* Combine with |. HELMFLASH_CPU keeps the work on the host in a GPU build. */
enum helmflash_flag {
  HELMFLASH_LIQUID = 1,
  HELMFLASH_GAS = 2,
  HELMFLASH_EXTRAPOLATE = 4,
  HELMFLASH_ONE_THREAD = 8,
  HELMFLASH_CPU = 16
};

typedef struct helmflash_fluid helmflash_fluid;

/* `name` is a built-in fluid, a fluid file, or a blend by mole such as "n-heptane:0.4+n-undecane:0.6".
 * `reference_state` is "gost", "nbp", or NULL or "" for its own. */
int helmflash_open(const char* name, const char* reference_state, helmflash_fluid** fluid);
void helmflash_close(helmflash_fluid* fluid);
/* In kg/mol; NaN if `fluid` is null, or is two streams. */
double helmflash_molar_mass(const helmflash_fluid* fluid);

/* Evaluates `count` states. `inputs` names x and y, as "p,h"; `properties` is a list such as "T,rho,w".
 * Property k of state i goes to out[k * count + i]; `out_size` is the number of doubles that `out` holds. */
int helmflash_eval(const helmflash_fluid* fluid, const char* inputs, size_t count, const double* x, const double* y,
                   const char* properties, int flags, double* out, size_t out_size, unsigned char* status);

/* The same in single precision, about twice as fast. T, rho, cp and w are within 1e-4 of helmflash_eval's for the same
 * inputs, with the same status and phase. */
int helmflash_eval_single(const helmflash_fluid* fluid, const char* inputs, size_t count, const float* x,
                          const float* y, const char* properties, int flags, float* out, size_t out_size,
                          unsigned char* status);

/* A blend, if `second` is NULL or "", or else two streams. `basis` is "mole", "mass" or "volume", and `pairs` a pair
 * file or "published"; NULL or "" takes the default. A blend goes to helmflash_eval. No mixture has a plan. */
int helmflash_open_mixture(const char* first, const char* second, const char* basis, const char* pairs,
                           const char* reference_state, helmflash_fluid** fluid);
/* A line for each of a mixture's pairs that is only an estimate, and for each component that some answer so far has
 * used above its own highest temperature; or "". Show them to the user. The text lasts until the fluid is closed. */
const char* helmflash_notes(const helmflash_fluid* fluid);

/* helmflash_eval for two streams. Y is the mass fraction of the first. */
int helmflash_eval_mixture(const helmflash_fluid* fluid, const char* inputs, size_t count, const double* x,
                           const double* y, const double* Y, const char* properties, int flags, double* out,
                           size_t out_size, unsigned char* status);

/* For a solver's inner loop. A plan is prepared once, with helmflash_eval's `inputs`, `properties` and `flags`, and may
 * outlive its fluid. It then runs on the calling thread, with no parsing, allocation or lock, and gives
 * helmflash_eval's bits. Any number of threads may run one plan at once. */
typedef struct helmflash_plan helmflash_plan;

int helmflash_prepare(const helmflash_fluid* fluid, const char* inputs, const char* properties, int flags,
                      helmflash_plan** plan);
void helmflash_release(helmflash_plan* plan);
size_t helmflash_property_count(const helmflash_plan* plan);

/* State i is (x[i * x_stride], y[i * y_stride]); a stride of 0 repeats one value. Its property k goes to
 * out[k][i * out_stride], and its status to status[i * status_stride]. An output may be the very array of an input, but
 * may not overlap one otherwise. */
int helmflash_run(const helmflash_plan* plan, size_t count, const double* x, ptrdiff_t x_stride, const double* y,
                  ptrdiff_t y_stride, double* const* out, ptrdiff_t out_stride, unsigned char* status,
                  ptrdiff_t status_stride);
int helmflash_run_single(const helmflash_plan* plan, size_t count, const float* x, ptrdiff_t x_stride, const float* y,
                         ptrdiff_t y_stride, float* const* out, ptrdiff_t out_stride, unsigned char* status,
                         ptrdiff_t status_stride);

/* One state, whose property k goes to out[k]. Returns its helmflash_status: invalid_input if a pointer is null. */
int helmflash_run_one(const helmflash_plan* plan, double x, double y, double* out);

/* Why this thread's last failed call failed. */
const char* helmflash_last_error(void);
const char* helmflash_status_name(int status);

#ifdef __cplusplus
}
#endif

#endif
