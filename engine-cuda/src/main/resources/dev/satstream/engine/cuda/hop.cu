// A hop of messages, fused. Hop.java is its plain reference. For the states x of the literals:
//
//   received = the cavity messages for sent = M x                       (common.cuh)
//   hidden   = relu(S (p + n) +- D (p - n) + b)      p = [x, received] of the positive literal, and n of the negative
//   next x   = layerNorm(x + O hidden + c)
//
// Only the clauses' sums need a launch of their own. The same kernel that updates x also computes what the next hop sends.
//
// It is compiled for one WIDTH, a multiple of 4. A block takes a tile of TILE variables at a time, and a thread has four
// columns of both literals of one variable. Threads hand each other their rows through shared memory.
#include "common.cuh"

constexpr int QUADS = WIDTH / 4;
constexpr int THREADS = TILE * QUADS;

// Where a hop's tensors begin among its weights, which the next hop's follow. The matrices are [outputs, inputs].
// `turned` has each matrix in the same place as [inputs, outputs], so that a warp's loads are neighbours in both passes.
constexpr int SQUARE = WIDTH * WIDTH;
constexpr int MESSAGE = 0;
constexpr int SUM = MESSAGE + SQUARE;
constexpr int HIDDEN_BIAS = SUM + 2 * SQUARE;
constexpr int DIFFERENCE = HIDDEN_BIAS + WIDTH;
constexpr int OUTPUT = DIFFERENCE + 2 * SQUARE;
constexpr int OUTPUT_BIAS = OUTPUT + SQUARE;
constexpr int SCALE = OUTPUT_BIAS + WIDTH;
constexpr int SHIFT = SCALE + WIDTH;
constexpr int NEXT_HOP = SHIFT + WIDTH;

// A thread's columns of two rows: those of the positive and the negative literal, or their sum and their difference.
struct Pair {
  Quad first, second;
};

__device__ inline Pair operator+(Pair a, Pair b) { return {a.first + b.first, a.second + b.second}; }
__device__ inline Pair sumAndDifference(Pair a) { return {a.first + a.second, a.first - a.second}; }
__device__ inline Pair twice(Quad a) { return {a, a}; }

// The padding puts the rows of a warp's variables on different banks.
typedef float Rows[TILE][WIDTH + 4];

struct alignas(16) Tile {
  Rows first, second;
};

// A thread's place. One whose variable is past the end reads zeros, writes nothing, and still meets every barrier.
struct Place {
  int slot, column, positive, negative;
  bool active;

  __device__ Place(int tile, const Graph &graph)
      : slot(threadIdx.x / QUADS), column(threadIdx.x % QUADS * 4), positive(tile * TILE + slot),
        negative(positive + graph.literals / 2), active(negative < graph.literals) {}

  __device__ Pair read(const float *literals) const {
    return active ? Pair{load<Quad>(literals + positive * WIDTH + column), load<Quad>(literals + negative * WIDTH + column)}
                  : Pair{};
  }
  __device__ void write(float *literals, Pair rows) const {
    if (active) {
      store(literals + positive * WIDTH + column, rows.first);
      store(literals + negative * WIDTH + column, rows.second);
    }
  }
  __device__ void share(Tile &tile, Pair rows) const {
    store(&tile.first[slot][column], rows.first);
    store(&tile.second[slot][column], rows.second);
  }
  __device__ Quad own(const float *row) const { return load<Quad>(row + column); }

  // This thread's columns of its variable's row times a matrix, which has WIDTH rows that lie a stride apart.
  __device__ Quad times(const Rows &rows, const float *__restrict__ matrix, int stride) const {
    Quad sum = {};
#pragma unroll 4
    for (int k = 0; k < WIDTH; k += 4) {
      Quad x = load<Quad>(&rows[slot][k]);
      const float *at = matrix + k * stride;
      sum = sum + x.x * own(at) + x.y * own(at + stride) + x.z * own(at + 2 * stride) + x.w * own(at + 3 * stride);
    }
    return sum;
  }
  __device__ Pair times(const Tile &tile, const float *forFirst, const float *forSecond, int stride) const {
    return {times(tile.first, forFirst, stride), times(tile.second, forSecond, stride)};
  }
  __device__ Pair times(const Tile &tile, const float *matrix) const { return times(tile, matrix, matrix, WIDTH); }
};

// The mean over a row, of a function of the first column of each four.
template <class Function> __device__ inline float rowMean(Function of) {
  float sum = 0;
#pragma unroll 4
  for (int k = 0; k < WIDTH; k += 4) {
    sum += total(of(k));
  }
  return sum / WIDTH;
}

// A shared row, with mean 0 and variance 1.
struct Normalised {
  const float *row;
  float mean, stretch;

  __device__ explicit Normalised(const float *x) : row(x) {
    float center = rowMean([=](int k) { return load<Quad>(x + k); });
    float variance = rowMean([=](int k) { return (load<Quad>(x + k) - center) * (load<Quad>(x + k) - center); });
    mean = center;
    stretch = 1 / sqrtf(variance + NORM_EPSILON);
  }
  __device__ Quad at(int column) const { return stretch * (load<Quad>(row + column) - mean); }

  // The gradient of the row, from the shared gradient of its normalised form.
  __device__ Quad backward(const float *gradient, int column) const {
    // These parts of the gradient would only shift or stretch the row.
    float shifting = rowMean([&](int k) { return load<Quad>(gradient + k); });
    float stretching = rowMean([&](int k) { return load<Quad>(gradient + k) * at(k); });
    return stretch * (load<Quad>(gradient + column) - shifting - stretching * at(column));
  }
};

// What the update of a tile leaves in shared memory.
struct Update {
  Tile states, received; // as sums and differences
  Tile hidden;
  Tile unnormalised;

  __device__ void compute(const Place &place, Pair state, Pair messages, const float *weights, const float *turned) {
    place.share(states, sumAndDifference(state));
    place.share(received, sumAndDifference(messages));
    __syncthreads();
    Pair products = place.times(states, turned + SUM, turned + DIFFERENCE, WIDTH) +
                    place.times(received, turned + SUM + SQUARE, turned + DIFFERENCE + SQUARE, WIDTH);
    Pair before = sumAndDifference({products.first + place.own(weights + HIDDEN_BIAS), products.second});
    place.share(hidden, {relu(before.first), relu(before.second)});
    __syncthreads();
    place.share(unnormalised, state + place.times(hidden, turned + OUTPUT) + twice(place.own(weights + OUTPUT_BIAS)));
    __syncthreads();
  }
};

// A block for each tile. `received` is null unless a backward pass will need it, and `nextSent` for the last hop.
extern "C" __global__ void hopForward(Graph graph, const float *weights, const float *turned, const float *states,
                                      const float *sent, const float *sums, float *received, float *nextStates,
                                      float *nextSent) {
  __shared__ Update update;
  Place place(blockIdx.x, graph);
  Pair messages = {};
  if (place.active) {
    messages = {receivedBy<Quad>(place.positive, place.column, WIDTH, graph, sent, sums),
                receivedBy<Quad>(place.negative, place.column, WIDTH, graph, sent, sums)};
  }
  if (received) {
    place.write(received, messages);
  }
  update.compute(place, place.read(states), messages, weights, turned);
  Quad scale = place.own(weights + SCALE), shift = place.own(weights + SHIFT);
  Pair next = {Normalised(update.unnormalised.first[place.slot]).at(place.column) * scale + shift,
               Normalised(update.unnormalised.second[place.slot]).at(place.column) * scale + shift};
  place.write(nextStates, next);
  if (nextSent) {
    place.share(update.states, next);
    __syncthreads();
    place.write(nextSent, place.times(update.states, turned + NEXT_HOP + MESSAGE));
  }
}

// ---- The backward pass. Each block adds up the weights' gradients over its tiles, in a part of its own that lies like
// the weights. The parts are summed once, when the pass ends.

// gradient += dOutputs^T inputs, over the tile. Each element is always the same thread's.
__device__ inline void addWeightGradient(float *gradient, int stride, const Rows &dOutputs, const Rows &inputs) {
  for (int task = threadIdx.x; task < WIDTH * QUADS; task += THREADS) {
    int output = task / QUADS, column = task % QUADS * 4;
    Quad sum = {};
#pragma unroll 8
    for (int slot = 0; slot < TILE; slot++) {
      sum = sum + dOutputs[slot][output] * load<Quad>(&inputs[slot][column]);
    }
    float *at = gradient + output * stride + column;
    store(at, load<Quad>(at) + sum);
  }
}

// The same for a matrix that both literals go through.
__device__ inline void addWeightGradient(float *gradient, const Tile &dOutputs, const Tile &inputs) {
  addWeightGradient(gradient, WIDTH, dOutputs.first, inputs.first);
  addWeightGradient(gradient, WIDTH, dOutputs.second, inputs.second);
}

// Adds up the threads' gradients for two rows of weights.
__device__ inline void addRowGradients(float *first, float *second, Pair gradients, const Place &place, Tile &scratch) {
  place.share(scratch, gradients);
  __syncthreads();
  for (int column = threadIdx.x; column < WIDTH; column += THREADS) {
    float ofFirst = 0, ofSecond = 0;
    for (int slot = 0; slot < TILE; slot++) {
      ofFirst += scratch.first[slot][column];
      ofSecond += scratch.second[slot][column];
    }
    first[column] += ofFirst;
    second[column] += ofSecond;
  }
}

// What a hop's messages were made from, and the gradient that cavityBackwardToClauses has found for their sums.
struct Messages {
  const float *states, *sent, *sums, *dSums;
};

// Goes back from what a hop's literals have received to the states that they sent it from, and returns that gradient.
__device__ inline Pair backThroughMessages(const Place &place, const Graph &graph, const Messages &hop,
                                           const float *dReceived, const float *matrix, float *dMatrix, Tile &dSent,
                                           Tile &states) {
  Pair gradient = {};
  if (place.active) {
    gradient = {
        sentGradient<Quad>(place.positive, place.column, WIDTH, graph, hop.sent, hop.sums, hop.dSums, dReceived),
        sentGradient<Quad>(place.negative, place.column, WIDTH, graph, hop.sent, hop.sums, hop.dSums, dReceived)};
  }
  place.share(dSent, gradient);
  place.share(states, place.read(hop.states));
  __syncthreads();
  addWeightGradient(dMatrix, dSent, states);
  Pair dStates = place.times(dSent, matrix);
  __syncthreads();
  return dStates;
}

// Goes back through the messages of the next hop, if `next` has any, and through this hop's update. On the way it turns
// `dStates` and `dReceived` from the next hop's into this one's. The update is computed again, which is cheaper than
// keeping it.
extern "C" __global__ void hopBackward(Graph graph, const float *weights, const float *turned, float *parts,
                                       int partSize, const float *states, const float *received, Messages next,
                                       float *dStates, float *dReceived) {
  __shared__ Update update;
  __shared__ Tile gradients;
  float *part = parts + blockIdx.x * partSize;
  Pair dScaleAndShift = {}, dBiases = {};
  for (int tile = blockIdx.x; tile * TILE < graph.literals / 2; tile += gridDim.x) {
    Place place(tile, graph);
    Pair dNext = place.read(dStates);
    if (next.sent) {
      dNext = dNext + backThroughMessages(place, graph, next, dReceived, weights + NEXT_HOP + MESSAGE,
                                          part + NEXT_HOP + MESSAGE, gradients, update.states);
    }
    update.compute(place, place.read(states), place.read(received), weights, turned);

    Normalised positive(update.unnormalised.first[place.slot]), negative(update.unnormalised.second[place.slot]);
    Quad scale = place.own(weights + SCALE);
    dScaleAndShift = dScaleAndShift + Pair{dNext.first * positive.at(place.column) + dNext.second * negative.at(place.column),
                                           dNext.first + dNext.second};
    place.share(gradients, {dNext.first * scale, dNext.second * scale});
    __syncthreads();
    Pair dUnnormalised = {positive.backward(gradients.first[place.slot], place.column),
                          negative.backward(gradients.second[place.slot], place.column)};
    __syncthreads();

    Tile &dOutput = update.unnormalised;
    place.share(dOutput, dUnnormalised);
    __syncthreads();
    addWeightGradient(part + OUTPUT, dOutput, update.hidden);
    Pair dHidden = place.times(dOutput, weights + OUTPUT);
    Pair dProducts = sumAndDifference({wherePositive(place.own(update.hidden.first[place.slot]), dHidden.first),
                                       wherePositive(place.own(update.hidden.second[place.slot]), dHidden.second)});
    dBiases = dBiases + Pair{dProducts.first, dUnnormalised.first + dUnnormalised.second};
    place.share(gradients, dProducts);
    __syncthreads();

    addWeightGradient(part + SUM, 2 * WIDTH, gradients.first, update.states.first);
    addWeightGradient(part + SUM + WIDTH, 2 * WIDTH, gradients.first, update.received.first);
    addWeightGradient(part + DIFFERENCE, 2 * WIDTH, gradients.second, update.states.second);
    addWeightGradient(part + DIFFERENCE + WIDTH, 2 * WIDTH, gradients.second, update.received.second);
    const float *sum = weights + SUM, *difference = weights + DIFFERENCE;
    place.write(dStates, dUnnormalised + sumAndDifference(place.times(gradients, sum, difference, 2 * WIDTH)));
    place.write(dReceived, sumAndDifference(place.times(gradients, sum + WIDTH, difference + WIDTH, 2 * WIDTH)));
    __syncthreads();
  }
  Place place(blockIdx.x, graph);
  addRowGradients(part + SCALE, part + SHIFT, dScaleAndShift, place, gradients);
  addRowGradients(part + HIDDEN_BIAS, part + OUTPUT_BIAS, dBiases, place, update.hidden);
}

// The first hop has none before it whose kernel could go back through its messages.
extern "C" __global__ void firstMessagesBackward(Graph graph, const float *weights, float *parts, int partSize,
                                                 Messages first, float *dStates, const float *dReceived) {
  __shared__ Tile dSent, states;
  for (int tile = blockIdx.x; tile * TILE < graph.literals / 2; tile += gridDim.x) {
    Place place(tile, graph);
    Pair more = backThroughMessages(place, graph, first, dReceived, weights + MESSAGE,
                                    parts + blockIdx.x * partSize + MESSAGE, dSent, states);
    place.write(dStates, place.read(dStates) + more);
  }
}
