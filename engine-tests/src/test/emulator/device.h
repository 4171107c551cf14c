// Lets g++ compile the kernels as they are, and runs them on the CPU. Each thread of a block is a fiber, which gives way
// to the next at a barrier. So a run is repeatable, and running the threads in the reverse order shows up a race.
#include <algorithm>
#include <cmath>
#include <csetjmp>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <functional>
#include <tuple>
#include <ucontext.h>
#include <vector>

#define __global__
#define __device__
#define __grid_constant__
#define __align__(bytes) __attribute__((aligned(bytes)))
// Blocks run one after the other, and the driver runs one launch at a time.
#define __shared__ static

using std::min;

struct Dimensions {
  unsigned x, y, z;
};
static Dimensions threadIdx, blockIdx, blockDim, gridDim;

namespace emulator {
constexpr int MAX_THREADS = 1024, WARP = 32, STACK_BYTES = 64 << 10;

struct Fiber {
  jmp_buf place;
  bool made, done;
};

struct Barrier {
  unsigned waiting, passed;
};

static Fiber fibers[MAX_THREADS];
static jmp_buf scheduler;
static std::function<void()> kernel;
static Barrier ofBlock, ofWarps[MAX_THREADS / WARP];
static float shuffled[MAX_THREADS];
// Whether any thread has got further since all were last given a turn.
static bool progressed;

[[noreturn]] static void fail(const char *why) {
  fprintf(stderr, "the emulated GPU has failed: %s\n", why);
  abort();
}

// These jumps save no signal mask, and so are far cheaper than swapcontext.
static void __attribute__((noinline)) giveWay() {
  if (!_setjmp(fibers[threadIdx.x].place)) {
    _longjmp(scheduler, 1);
  }
}

static void await(Barrier &barrier, unsigned threads) {
  unsigned passed = barrier.passed;
  progressed = true;
  if (++barrier.waiting == threads) {
    barrier = {0, passed + 1};
  }
  // The last to arrive gives way too, so that the threads always go on in the same order.
  do {
    giveWay();
  } while (barrier.passed == passed);
}

static void live() {
  for (;;) {
    kernel();
    fibers[threadIdx.x].done = progressed = true;
    giveWay();
  }
}

static void __attribute__((noinline)) resume(Fiber &fiber) {
  if (_setjmp(scheduler)) {
    return;
  }
  if (fiber.made) {
    _longjmp(fiber.place, 1);
  }
  fiber.made = true;
  ucontext_t start;
  getcontext(&start);
  start.uc_stack = {malloc(STACK_BYTES), 0, STACK_BYTES};
  makecontext(&start, live, 0);
  setcontext(&start);
}

static void runBlock(bool reversed) {
  for (unsigned thread = 0; thread < blockDim.x; thread++) {
    fibers[thread].done = false;
  }
  for (unsigned left = blockDim.x; left > 0;) {
    progressed = false;
    for (unsigned turn = 0; turn < blockDim.x; turn++) {
      threadIdx.x = reversed ? blockDim.x - 1 - turn : turn;
      if (!fibers[threadIdx.x].done) {
        resume(fibers[threadIdx.x]);
        left -= fibers[threadIdx.x].done;
      }
    }
    if (!progressed) {
      fail("some threads wait at a barrier that the others never reach");
    }
  }
}

// Copies the arguments now, as the driver does, and returns the launch. The pointers end in one to the end of the last.
template <class... Parameters>
std::function<void(bool)> prepare(void (*function)(Parameters...), char **pointers, Dimensions grid, unsigned threads) {
  std::tuple<Parameters...> arguments;
  auto copy = [&](auto &argument) {
    if (!pointers[1] || size_t(pointers[1] - pointers[0]) != (sizeof argument + 7) / 8 * 8) {
      fail("an argument is missing, or has the wrong size");
    }
    memcpy(&argument, *pointers++, sizeof argument);
  };
  std::apply([&](auto &...each) { (copy(each), ...); }, arguments);
  if (pointers[1]) {
    fail("there are too many arguments");
  }
  return [=](bool reversed) {
    kernel = [&] { std::apply(function, arguments); };
    gridDim = grid;
    blockDim = {threads, 1, 1};
    unsigned blocks = grid.x * grid.y * grid.z;
    for (unsigned turn = 0; turn < blocks; turn++) {
      unsigned block = reversed ? blocks - 1 - turn : turn;
      blockIdx = {block % grid.x, block / grid.x % grid.y, block / grid.x / grid.y};
      runBlock(reversed);
    }
  };
}
} // namespace emulator

static void __syncthreads() { emulator::await(emulator::ofBlock, blockDim.x); }

[[maybe_unused]] static float __shfl_xor_sync(unsigned, float value, int distance) {
  using namespace emulator;
  shuffled[threadIdx.x] = value;
  await(ofWarps[threadIdx.x / WARP], WARP);
  float other = shuffled[threadIdx.x ^ distance];
  await(ofWarps[threadIdx.x / WARP], WARP);
  return other;
}

#define EXPORT_KERNEL(name)                                                                                            \
  extern "C" void prepare_##name(std::function<void(bool)> *launch, char **pointers, Dimensions grid, unsigned threads) { \
    *launch = emulator::prepare(name, pointers, grid, threads);                                                        \
  }
