// Products with the rows [first, end) of a matrix, fused with what follows: y = alpha A x + beta z or,
// with `relax`, y += w (alpha A x + beta z). For a colour's Gauss-Seidel step, y is x.

#define PRODUCT                                                                                  \
  unsigned first, unsigned end, real alpha, GLOBAL const real *x, real beta, GLOBAL const real *z, \
      GLOBAL real *y, unsigned relax, GLOBAL const real *w
#define SCALED(sum, row) (beta == 0 ? alpha * (sum) : alpha * (sum) + beta * z[row])
#define FINISH(sum, row) y[row] = relax ? y[row] + w[row] * SCALED(sum, row) : SCALED(sum, row)

#define CSR INPUT(int) row_start, INPUT(int) columns, INPUT(real) values

// Sums every step-th entry of [from, to).
INLINE real row_sum(INPUT(int) columns, INPUT(real) values, GLOBAL const real *x, unsigned from, unsigned to,
                    unsigned step) {
  real sum = 0;
  for (unsigned k = from; k < to; k += step) sum += values[k] * x[columns[k]];
  return sum;
}

// 2^shift lanes share a row. Rows with more than `longest` entries are left to csr_long.
KERNEL csr(PRODUCT, CSR, unsigned shift, unsigned longest) {
  USES_LANES;
  unsigned row = first + LANE_ROW(shift);
  unsigned from = row < end ? row_start[row] : 0;
  unsigned to = row < end ? row_start[row + 1] : 0;
  bool own = row < end && to - from <= longest;
  real sum = own ? row_sum(columns, values, x, from + LANE(shift), to, 1u << shift) : 0;
  sum = LANE_SUM(sum, 1u << shift);
  if (own && LANE(shift) == 0) FINISH(sum, row);
}

// A whole group for each of the rows listed at [first, end).
KERNEL csr_long(PRODUCT, CSR, INPUT(int) rows) {
  SHARED double scratch[MAX_GROUP];
  unsigned row = rows[first + GROUP_ID];
  real part = row_sum(columns, values, x, row_start[row] + LOCAL_ID, row_start[row + 1], GROUP_SIZE);
  real sum = (real)tree_sum(part, GROUP_SIZE, scratch);
  if (LOCAL_ID == 0) FINISH(sum, row);
}

// Sliced ELLPACK: the entries of 32 rows are interleaved, and padded with column -1. Equal slices share their values.
KERNEL sliced_ell(PRODUCT, INPUT(int) slice_start, INPUT(int) columns, INPUT(real) values,
                  INPUT(int) value_start) {
  unsigned row = first + ITEM;
  if (row >= end) return;
  unsigned from = slice_start[row / 32];
  unsigned to = slice_start[row / 32 + 1];
  GLOBAL const real *own = values + value_start[row / 32];
  real sum = 0;
  for (unsigned k = from + row % 32; k < to; k += 32) {
    int column = columns[k];
    if (column >= 0) sum += own[k - from] * x[column];
  }
  FINISH(sum, row);
}
