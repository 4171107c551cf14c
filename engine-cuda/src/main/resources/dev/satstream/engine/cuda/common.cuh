// What the two modules of kernels share.
//
// Memory: every matrix is of floats, row by row, with no padding. A matrix of literals has the rows of all positive
// literals first, and those of the negative ones below.
//
// No kernel uses an atomic, and the order of every sum follows from the shapes alone. So the same input gives the same
// bits on one type of GPU.

// Four neighbouring columns of a row, which take one load.
struct alignas(16) Quad {
  float x, y, z, w;
};

__device__ inline Quad operator+(Quad a, Quad b) { return {a.x + b.x, a.y + b.y, a.z + b.z, a.w + b.w}; }
__device__ inline Quad operator-(Quad a, Quad b) { return {a.x - b.x, a.y - b.y, a.z - b.z, a.w - b.w}; }
__device__ inline Quad operator*(Quad a, Quad b) { return {a.x * b.x, a.y * b.y, a.z * b.z, a.w * b.w}; }
__device__ inline Quad operator*(float a, Quad b) { return {a * b.x, a * b.y, a * b.z, a * b.w}; }
__device__ inline Quad operator-(Quad a, float b) { return {a.x - b, a.y - b, a.z - b, a.w - b}; }
__device__ inline float total(Quad a) { return (a.x + a.y) + (a.z + a.w); }

// ReLU and its derivative. It is not fmaxf, which would hide a NaN.
__device__ inline float wherePositive(float gate, float x) { return gate <= 0 ? 0 : x; }
__device__ inline Quad wherePositive(Quad gate, Quad a) {
  return {wherePositive(gate.x, a.x), wherePositive(gate.y, a.y), wherePositive(gate.z, a.z),
          wherePositive(gate.w, a.w)};
}
template <class T> __device__ inline T relu(T x) { return wherePositive(x, x); }

// T is a float or a Quad.
template <class T> __device__ inline T load(const float *from) { return *reinterpret_cast<const T *>(from); }
template <class T> __device__ inline void store(float *to, T value) { *reinterpret_cast<T *>(to) = value; }

constexpr float NORM_EPSILON = 1e-5f;

// The edges between clauses and literals, sorted both ways (CSR), and the weights of their messages.
struct Graph {
  const int *clauseStarts;
  const int *literalOf;
  const int *literalStarts;
  const int *clauseOf;
  const float *damping;     // [2, literals]: for binary clauses, and for the others
  const float *multipliers; // [clauses]
  int literals;
  int clauses;

  __device__ float weight(int clause, int literal) const {
    bool binary = clauseStarts[clause + 1] - clauseStarts[clause] == 2;
    return multipliers[clause] * damping[binary ? literal : literals + literal];
  }
};

// The cavity messages. `sent` has a row for each literal, and `sums` one for each clause: its bias, plus all that its
// literals have sent. A literal receives the weighted sum of relu(a clause's sum - what it has sent itself).
template <class T>
__device__ inline T receivedBy(int literal, int column, int width, const Graph &graph, const float *sent,
                               const float *sums) {
  T own = load<T>(sent + literal * width + column);
  T received = {};
#pragma unroll 4
  for (int edge = graph.literalStarts[literal]; edge < graph.literalStarts[literal + 1]; edge++) {
    int clause = graph.clauseOf[edge];
    received = received + graph.weight(clause, literal) * relu(load<T>(sums + clause * width + column) - own);
  }
  return received;
}

// What a literal has sent went into the sums of all its clauses, and was taken out again of the messages to itself.
template <class T>
__device__ inline T sentGradient(int literal, int column, int width, const Graph &graph, const float *sent,
                                 const float *sums, const float *dSums, const float *dReceived) {
  T own = load<T>(sent + literal * width + column);
  T dOwn = load<T>(dReceived + literal * width + column);
  T gradient = {};
#pragma unroll 4
  for (int edge = graph.literalStarts[literal]; edge < graph.literalStarts[literal + 1]; edge++) {
    int clause = graph.clauseOf[edge];
    int at = clause * width + column;
    T takenOut = graph.weight(clause, literal) * wherePositive(load<T>(sums + at) - own, dOwn);
    gradient = gradient + (load<T>(dSums + at) - takenOut);
  }
  return gradient;
}
