// The kernels of the tape's operations, for any network. VectorKernels.java is their plain reference.
#include "common.cuh"

// The threads of a block, for every kernel of this file.
constexpr int THREADS = 256;
constexpr int WARP = 32;

// A matrix, or its transpose, a range of its columns, or one row that stands for all. It may be absent.
struct View {
  float *data;
  int rowStride;
  int columnStride;

  __device__ float &operator()(int row, int column) const { return data[row * rowStride + column * columnStride]; }
  __device__ float orElse(float absent, int row, int column) const { return data ? (*this)(row, column) : absent; }
};

// A sparse matrix, by rows. Without starts each row has one entry, without columns entry e is in column e, and without
// values all are 1.
struct Sparse {
  const int *starts;
  const int *columns;
  const float *values;

  __device__ int start(int row) const { return starts ? starts[row] : row; }
  __device__ float term(int entry, const View &x, int column) const {
    return (values ? values[entry] : 1) * x(columns ? columns[entry] : entry, column);
  }
};

// ---- One thread for each element of the result

// In the order of ElementQueue.Operation.
enum Operation { MULTIPLY_ADD, DIVIDE, GATE, SIGMOID, TANH, SOFTPLUS, EXP, LOG, SQRT, STEP, PRODUCT, PARTS, SPARSE };

struct Instruction {
  int operation;
  int rows, columns;
  int depth, width;
  float scale, shift;
  View out, a, b, c;
  Sparse sparse;
};

constexpr int MAX_INSTRUCTIONS = 24;

struct Program {
  int count;
  Instruction instructions[MAX_INSTRUCTIONS];
};

// As on the CPU, it saturates near the ends of the float range, and keeps a NaN.
__device__ inline float boundedExp(float x) { return expf(x < -80 ? -80 : x > 80 ? 80 : x); }

__device__ inline float activation(int operation, float x) {
  switch (operation) {
  case SIGMOID: return 1 / (1 + boundedExp(-x));
  case TANH: return tanhf(x);
  case SOFTPLUS: return x > 20 ? x : log1pf(boundedExp(x));
  case EXP: return boundedExp(x);
  case LOG: return logf(x);
  case SQRT: return sqrtf(x);
  default: return x > 0 ? 1 : 0;
  }
}

__device__ inline float evaluate(const Instruction &in, int row, int column) {
  float sum = in.c.orElse(0, row, column);
  switch (in.operation) {
  case MULTIPLY_ADD: return in.scale * in.a.orElse(1, row, column) * in.b.orElse(1, row, column) + in.shift + sum;
  case DIVIDE: return in.a(row, column) / in.b(row, column);
  case GATE: return wherePositive(in.a(row, column), in.b(row, column));
  case PRODUCT:
#pragma unroll 4
    for (int k = 0; k < in.depth; k++) {
      sum += in.a(row, k) * in.b(k, column);
    }
    return sum;
  case PARTS: // Each row of the result is the whole of A^T B over a share of their rows. B has `width` columns.
#pragma unroll 8
    for (int k = row; k < in.depth; k += in.rows) {
      sum += in.a.orElse(1, k, column / in.width) * in.b(k, column % in.width);
    }
    return sum;
  case SPARSE:
#pragma unroll 4
    for (int entry = in.sparse.start(row); entry < in.sparse.start(row + 1); entry++) {
      sum += in.sparse.term(entry, in.a, column);
    }
    return sum;
  default: return activation(in.operation, in.a(row, column));
  }
}

// Runs several operations in one launch. Thread i computes element i of each, so it may read what it has itself written
// before. ElementQueue.java starts a new launch wherever it would need another thread's element.
extern "C" __global__ void elements(const __grid_constant__ Program program) {
  int i = blockIdx.x * THREADS + threadIdx.x;
  for (int step = 0; step < program.count; step++) {
    const Instruction &in = program.instructions[step];
    if (i < in.rows * in.columns) {
      int row = i / in.columns, column = i % in.columns;
      in.out(row, column) = evaluate(in, row, column);
    }
  }
}

// ---- Long sums

// out = start + A x, for an A with long rows. A block adds up one row for `group` columns, which is a power of two.
// Without starts, A is one row of so many entries.
extern "C" __global__ void longRows(Sparse a, int entries, View x, View start, View out, int columns, int group) {
  __shared__ float sums[THREADS];
  int groups = (columns + group - 1) / group;
  int row = blockIdx.x / groups;
  int column = blockIdx.x % groups * group + threadIdx.x % group;
  int end = column >= columns ? 0 : a.starts ? a.starts[row + 1] : entries;
  float sum = 0;
#pragma unroll 8
  for (int entry = a.start(row) + threadIdx.x / group; entry < end; entry += THREADS / group) {
    sum += a.term(entry, x, column);
  }
  sums[threadIdx.x] = sum;
  for (unsigned half = THREADS / 2; half >= unsigned(group); half /= 2) {
    __syncthreads();
    if (threadIdx.x < half) {
      sums[threadIdx.x] += sums[threadIdx.x + half];
    }
  }
  if (threadIdx.x < unsigned(group) && column < columns) {
    out(row, column) = start.orElse(0, row, column) + sums[threadIdx.x];
  }
}

// ---- Wide products

constexpr int TILE = 64;
constexpr int TILE_DEPTH = 16;
typedef float Panel[TILE_DEPTH][TILE + 4];

// Fills panel[k][i] with x(first + i, firstK + k). Neighbouring threads read neighbouring floats, whichever way x lies.
__device__ inline void loadPanel(Panel &panel, const View &x, int first, int count, int firstK, int depth) {
  for (int at = threadIdx.x; at < TILE * TILE_DEPTH; at += THREADS) {
    int i = x.columnStride == 1 ? at / TILE_DEPTH : at % TILE;
    int k = x.columnStride == 1 ? at % TILE_DEPTH : at / TILE;
    panel[k][i] = first + i < count && firstK + k < depth ? x(first + i, firstK + k) : 0;
  }
}

// C = start + A B^T, several times: product z begins z steps into A and into B, and z whole results into C and the
// start. The products share `totalDepth`, so the last may be shorter. A thread computes 4 by 4 elements of a tile.
extern "C" __global__ void products(View a, int aStep, View b, int bStep, View start, View c, int rows, int columns,
                                    int depth, int totalDepth) {
  __shared__ __align__(16) Panel left, right;
  int z = blockIdx.z;
  a.data += z * aStep;
  b.data += z * bStep;
  depth = min(depth, totalDepth - z * depth);
  int firstRow = blockIdx.x * TILE, firstColumn = blockIdx.y * TILE;
  int ownRow = threadIdx.x / (TILE / 4) * 4, ownColumn = threadIdx.x % (TILE / 4) * 4;
  Quad sums[4] = {};
  for (int firstK = 0; firstK < depth; firstK += TILE_DEPTH) {
    loadPanel(left, a, firstRow, rows, firstK, depth);
    loadPanel(right, b, firstColumn, columns, firstK, depth);
    __syncthreads();
#pragma unroll
    for (int k = 0; k < TILE_DEPTH; k++) {
      Quad x = load<Quad>(&left[k][ownRow]), y = load<Quad>(&right[k][ownColumn]);
      sums[0] = sums[0] + x.x * y;
      sums[1] = sums[1] + x.y * y;
      sums[2] = sums[2] + x.z * y;
      sums[3] = sums[3] + x.w * y;
    }
    __syncthreads();
  }
#pragma unroll
  for (int i = 0; i < 4; i++) {
    float four[] = {sums[i].x, sums[i].y, sums[i].z, sums[i].w};
#pragma unroll
    for (int j = 0; j < 4; j++) {
      int row = firstRow + ownRow + i, column = firstColumn + ownColumn + j;
      if (row < rows && column < columns) {
        c(z * rows + row, column) = start.orElse(0, z * rows + row, column) + four[j];
      }
    }
  }
}

// ---- Layer normalisation, with a warp for each row

// The mean of a function of the columns, which every thread of the warp gets.
template <class Function> __device__ inline float rowMean(int columns, Function of) {
  float sum = 0;
  for (int column = threadIdx.x % WARP; column < columns; column += WARP) {
    sum += of(column);
  }
  for (int distance = WARP / 2; distance > 0; distance /= 2) {
    sum += __shfl_xor_sync(0xffffffff, sum, distance);
  }
  return sum / columns;
}

// A row of x, with mean 0 and variance 1.
struct Normalised {
  const float *x;
  float mean, stretch;

  __device__ Normalised(const float *row, int columns) : x(row) {
    float center = rowMean(columns, [=](int j) { return row[j]; });
    mean = center;
    stretch = 1 / sqrtf(rowMean(columns, [=](int j) { return (row[j] - center) * (row[j] - center); }) + NORM_EPSILON);
  }
  __device__ float operator[](int column) const { return (x[column] - mean) * stretch; }
};

extern "C" __global__ void layerNormForward(const float *x, const float *scale, const float *shift, float *out,
                                            int rows, int columns) {
  int row = blockIdx.x * (THREADS / WARP) + threadIdx.x / WARP;
  if (row < rows) {
    Normalised normalised(x + row * columns, columns);
    for (int j = threadIdx.x % WARP; j < columns; j += WARP) {
      out[row * columns + j] = normalised[j] * scale[j] + shift[j];
    }
  }
}

// Turns dy into dx in place. The rows of `dScales` add up to the gradient of the scale.
extern "C" __global__ void layerNormBackward(const float *x, const float *scale, float *gradient, float *dScales,
                                             int rows, int columns) {
  int row = blockIdx.x * (THREADS / WARP) + threadIdx.x / WARP;
  if (row < rows) {
    Normalised normalised(x + row * columns, columns);
    float *dy = gradient + row * columns;
    // These parts of the gradient would only shift or stretch the row.
    float shifting = rowMean(columns, [=](int j) { return dy[j] * scale[j]; });
    float stretching = rowMean(columns, [=](int j) { return dy[j] * scale[j] * normalised[j]; });
    for (int j = threadIdx.x % WARP; j < columns; j += WARP) {
      dScales[row * columns + j] = dy[j] * normalised[j];
      dy[j] = normalised.stretch * (dy[j] * scale[j] - shifting - normalised[j] * stretching);
    }
  }
}

// ---- Cavity messages, with a thread for each element

extern "C" __global__ void cavityForward(Graph graph, const float *sent, const float *sums, float *received,
                                         int width) {
  int i = blockIdx.x * THREADS + threadIdx.x;
  if (i < graph.literals * width) {
    received[i] = receivedBy<float>(i / width, i % width, width, graph, sent, sums);
  }
}

// Writes the gradient of the clauses' sums, and adds it to that of their biases.
extern "C" __global__ void cavityBackwardToClauses(Graph graph, const float *sent, const float *sums,
                                                   const float *dReceived, float *dSums, float *dBiases, int width) {
  int i = blockIdx.x * THREADS + threadIdx.x;
  if (i < graph.clauses * width) {
    int clause = i / width;
    float gradient = 0;
#pragma unroll 4
    for (int edge = graph.clauseStarts[clause]; edge < graph.clauseStarts[clause + 1]; edge++) {
      int literal = graph.literalOf[edge];
      int at = literal * width + i % width;
      gradient += graph.weight(clause, literal) * wherePositive(sums[i] - sent[at], dReceived[at]);
    }
    dSums[i] = gradient;
    dBiases[i] += gradient;
  }
}

extern "C" __global__ void cavityBackwardToLiterals(Graph graph, const float *sent, const float *sums,
                                                    const float *dSums, const float *dReceived, float *dSent,
                                                    int width) {
  int i = blockIdx.x * THREADS + threadIdx.x;
  if (i < graph.literals * width) {
    dSent[i] += sentGradient<float>(i / width, i % width, width, graph, sent, sums, dSums, dReceived);
  }
}

// ---- Noise

// Draw k of Rng.java, counted from 1, as its nextNoise gives it.
__device__ inline float draw(unsigned long long state, unsigned long long k) {
  unsigned long long z = state + k * 0x9E3779B97F4A7C15ull;
  z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9ull;
  z = (z ^ (z >> 27)) * 0x94D049BB133111EBull;
  return int((long long)(z ^ (z >> 31)) >> 40) * (1.7320508f / (1 << 23));
}

// A block for each formula. `half` is where the rows of the negative literals begin.
extern "C" __global__ void noise(const int *firstVariable, const unsigned long long *seeds, float *out, int half,
                                 int width) {
  int first = firstVariable[blockIdx.x] * width, count = firstVariable[blockIdx.x + 1] * width - first;
  for (int i = threadIdx.x; i < count; i += THREADS) {
    out[first + i] = draw(seeds[blockIdx.x], 2ull * i + 1);
    out[half + first + i] = draw(seeds[blockIdx.x], 2ull * i + 2);
  }
}
