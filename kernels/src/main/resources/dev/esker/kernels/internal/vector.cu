// Fused vector updates and reductions, on up to eight other vectors in a launch.

#define EIGHT(each) each(0) each(1) each(2) each(3) each(4) each(5) each(6) each(7)
#define TERM(k) real a##k, GLOBAL const real *x##k,
#define ADD_TERM(k) if (count > k) value += a##k * x##k[i];

// Declares `value` as beta y[i] plus the terms. With beta = 0, y is not read.
#define COMBINATION                         \
  real value = beta == 0 ? 0 : beta * y[i]; \
  EIGHT(ADD_TERM)

// Loops over this thread's entries in a reduction: a run of `span` of them on a CPU, or with span = 0
// every entry a whole grid apart, so that a GPU's neighbouring threads read neighbouring entries.
#define FOR_OWN_ENTRIES(i)                                                                  \
  unsigned begin = span == 0 ? ITEM : ITEM * span;                                          \
  unsigned end = span == 0 || begin + span > n ? n : begin + span;                          \
  for (unsigned i = begin; i < end; i += span == 0 ? GROUP_COUNT * GROUP_SIZE : 1)

// Sum k of a reduction has one partial sum for each group. No atomics, so the order is fixed.
INLINE void store_partial(double sum, unsigned k, GLOBAL double *partial, SHARED_POINTER double *scratch) {
  double total = tree_sum(sum, GROUP_SIZE, scratch);
  if (LOCAL_ID == 0) partial[k * GROUP_COUNT + GROUP_ID] = total;
}

KERNEL combine(unsigned n, unsigned count, EIGHT(TERM) real beta, GLOBAL real *y) {
  unsigned i = ITEM;
  if (i >= n) return;
  COMBINATION
  y[i] = value;
}

KERNEL combine_square(unsigned n, unsigned count, EIGHT(TERM) real beta, GLOBAL real *y, unsigned span,
                      GLOBAL double *partial) {
  SHARED double scratch[MAX_GROUP];
  real sum = 0;
  FOR_OWN_ENTRIES(i) {
    COMBINATION
    y[i] = value;
    sum += value * value;
  }
  store_partial(sum, 0, partial, scratch);
}

KERNEL multiply_entries(unsigned n, GLOBAL const real *d, GLOBAL const real *x, GLOBAL real *y) {
  if (ITEM < n) y[ITEM] = d[ITEM] * x[ITEM];
}

KERNEL divide_entries(unsigned n, GLOBAL const real *x, GLOBAL const real *d, GLOBAL real *y) {
  if (ITEM < n) y[ITEM] = x[ITEM] == 0 ? 0 : x[ITEM] / d[ITEM];
}

KERNEL add_magnitudes(unsigned n, real alpha, GLOBAL const real *x, GLOBAL real *y) {
  if (ITEM < n) y[ITEM] += (x[ITEM] < 0 ? -alpha : alpha) * x[ITEM];
}

// The hash is that of the Java class Noise.
KERNEL multiply_by_noise(unsigned n, unsigned seed, GLOBAL const real *x, GLOBAL real *y) {
  unsigned hash = ITEM + seed * 0x9e3779b9u;
  hash = (hash ^ (hash >> 16)) * 0x85ebca6bu;
  hash = (hash ^ (hash >> 13)) * 0xc2b2ae35u;
  if (ITEM < n) y[ITEM] = ((real)(hash >> 8) * (real)(1.0 / (1 << 23)) - 1) * x[ITEM];
}

#define FACTOR(k) GLOBAL const real *x##k,
#define START_DOT(k) real sum##k = 0;
#define ADD_DOT(k) if (count > k) sum##k += x##k[i] * value;
#define KEEP_DOT(k) sums[k * MAX_GROUP + LOCAL_ID] = sum##k;

// Leaves the partial sums of x0 . y, x1 . y and so on as the sums from `first` on.
KERNEL dots(unsigned n, unsigned count, EIGHT(FACTOR) GLOBAL const real *y, unsigned span, unsigned first,
            GLOBAL double *partial) {
  SHARED double scratch[MAX_GROUP];
  SHARED real sums[8 * MAX_GROUP];
  EIGHT(START_DOT)
  FOR_OWN_ENTRIES(i) {
    real value = y[i];
    EIGHT(ADD_DOT)
  }
  EIGHT(KEEP_DOT)
  for (unsigned k = 0; k < count; k++) store_partial(sums[k * MAX_GROUP + LOCAL_ID], first + k, partial, scratch);
}

// One group for each sum adds up its `parts` partial sums.
KERNEL finish_sums(unsigned parts, INPUT(double) partial, GLOBAL double *result) {
  SHARED double scratch[MAX_GROUP];
  double sum = 0;
  for (unsigned i = LOCAL_ID; i < parts; i += GROUP_SIZE) sum += partial[GROUP_ID * parts + i];
  double total = tree_sum(sum, GROUP_SIZE, scratch);
  if (LOCAL_ID == 0) result[GROUP_ID] = total;
}
