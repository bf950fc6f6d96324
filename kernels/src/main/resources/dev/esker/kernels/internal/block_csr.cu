// The products of spmv.cu on square blocks of 2 or 3, stored row by row, with the first column of each.
// `first` and `end` count rows of blocks, and w holds one block for each. Equal rows share their values.

#define BLOCK_CSR(name, side)                                                                  \
  KERNEL name(PRODUCT, CSR, INPUT(int) value_start, unsigned shift) {                          \
    USES_LANES;                                                                                \
    unsigned node = first + LANE_ROW(shift);                                                   \
    unsigned from = node < end ? row_start[node] : 0;                                          \
    unsigned to = node < end ? row_start[node + 1] : 0;                                        \
    unsigned own = node < end ? value_start[node] : 0;                                         \
    real sum[side] = {0};                                                                      \
    for (unsigned k = from + LANE(shift); k < to; k += 1u << shift) {                          \
      GLOBAL const real *block = values + (own + (k - from) * (side * side));                  \
      GLOBAL const real *input = x + columns[k];                                               \
      EACH(j, side) EACH(i, side) sum[i] += block[i * side + j] * input[j];                    \
    }                                                                                          \
    EACH(i, side) sum[i] = LANE_SUM(sum[i], 1u << shift);                                      \
    if (node >= end || LANE(shift) != 0) return;                                               \
    unsigned row = node * side;                                                                \
    EACH(i, side) sum[i] = SCALED(sum[i], row + i);                                            \
    EACH(i, side) {                                                                            \
      real result = relax ? y[row + i] : sum[i];                                               \
      if (relax) EACH(j, side) result += w[(row + i) * side + j] * sum[j];                     \
      y[row + i] = result;                                                                     \
    }                                                                                          \
  }

#define EACH(i, side) _Pragma("unroll") for (unsigned i = 0; i < side; i++)

BLOCK_CSR(block_csr_2, 2)
BLOCK_CSR(block_csr_3, 3)
