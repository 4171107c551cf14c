// Stands in for libcuda.so.1 and libnvrtc.so.12, so that the engine runs as it is on a machine with no GPU. "Compiling"
// calls g++ with device.h, and the "machine code" is the path of the library that it has built.
//
// It is strict where a GPU would be: a stream does nothing until it is waited for, new memory holds NaNs, and a call
// needs the context. Variables make it a GPU of another kind:
//
//   EMULATED_DRIVER      as 12080, for CUDA 12.8     EMULATED_FREE_MIB  the memory that others have left
//   EMULATED_GPUS        how many there are          EMULATED_BUSY      another process has it to itself
//   EMULATED_CAPABILITY  as 90, for 9.0              EMULATED_FAULTY    its sums are wrong
//   EMULATED_REVERSED    it runs the blocks and their threads from the last to the first
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <dlfcn.h>
#include <filesystem>
#include <fstream>
#include <functional>
#include <map>
#include <mutex>
#include <regex>
#include <sstream>
#include <string>
#include <vector>

namespace {
enum Result { SUCCESS = 0, INVALID_VALUE = 1, OUT_OF_MEMORY = 2, BUSY = 46, NO_DEVICE = 100, NO_CONTEXT = 201, NOT_FOUND = 500 };

struct Dimensions {
  unsigned x, y, z;
};

using Stream = std::vector<std::function<void()>>;
using Prepare = void (*)(std::function<void(bool)> *, char **, Dimensions, unsigned);

struct Program {
  std::map<std::string, std::string> files;
  std::string name, log, library;
};

std::mutex running;
std::map<char *, size_t> allocations;
thread_local bool hasContext;

long setting(const char *name, long otherwise) { return getenv(name) ? atol(getenv(name)) : otherwise; }

bool isOnDevice(char *first, size_t bytes) {
  std::lock_guard lock(running);
  auto after = allocations.upper_bound(first);
  return after != allocations.begin() && (--after, first + bytes <= after->first + after->second);
}
} // namespace

extern "C" {
// What the tests count, in this order: launches, uploads, the bytes of those, and downloads.
long emulatedCounts[4];

int cuGetErrorString(int error, const char **text) {
  *text = error == OUT_OF_MEMORY ? "out of memory" : error == BUSY ? "CUDA-capable device(s) is/are busy or unavailable" : "invalid call";
  return SUCCESS;
}
int cuInit(unsigned) { return setting("EMULATED_GPUS", 1) ? SUCCESS : NO_DEVICE; }
int cuDriverGetVersion(int *version) { return *version = setting("EMULATED_DRIVER", 12080), SUCCESS; }
int cuDeviceGetCount(int *count) { return *count = setting("EMULATED_GPUS", 1), SUCCESS; }
int cuDeviceGet(int *device, int ordinal) { return *device = ordinal, SUCCESS; }
int cuDeviceGetName(char *name, int length, int) { return snprintf(name, length, "Emulated GPU"), SUCCESS; }
int cuDeviceTotalMem_v2(size_t *bytes, int) { return *bytes = 1 << 30, SUCCESS; }
int cuDeviceGetAttribute(int *value, int attribute, int) {
  int capability = setting("EMULATED_CAPABILITY", 90);
  *value = attribute == 75 ? capability / 10 : capability % 10;
  return attribute == 75 || attribute == 76 ? SUCCESS : INVALID_VALUE;
}
int cuDevicePrimaryCtxRetain(void **context, int) { return *context = &running, getenv("EMULATED_BUSY") ? BUSY : SUCCESS; }
int cuCtxSetCurrent(void *context) { return hasContext = context == &running, SUCCESS; }

int cuModuleLoadData(void **module, const char *image) {
  *module = dlopen(image, RTLD_NOW | RTLD_LOCAL);
  return !hasContext ? NO_CONTEXT : *module ? SUCCESS : INVALID_VALUE;
}
int cuModuleGetFunction(void **function, void *module, const char *name) {
  *function = dlsym(module, ("prepare_" + std::string(name)).c_str());
  return *function ? SUCCESS : NOT_FOUND;
}

int cuMemAlloc_v2(char **address, size_t bytes) {
  std::lock_guard lock(running);
  size_t held = bytes;
  for (auto [first, size] : allocations) {
    held += size;
  }
  if (!hasContext || held > size_t(setting("EMULATED_FREE_MIB", 1 << 20)) << 20) {
    return hasContext ? OUT_OF_MEMORY : NO_CONTEXT;
  }
  *address = (char *)memset(aligned_alloc(256, (bytes + 255) / 256 * 256), 0xff, bytes);
  allocations[*address] = bytes;
  return SUCCESS;
}
int cuMemFree_v2(char *address) {
  std::lock_guard lock(running);
  free(address);
  return allocations.erase(address) ? SUCCESS : INVALID_VALUE;
}
int cuMemAllocHost_v2(void **address, size_t bytes) { return *address = malloc(bytes), hasContext ? SUCCESS : NO_CONTEXT; }

int cuStreamCreate(Stream **stream, unsigned) { return *stream = new Stream, hasContext ? SUCCESS : NO_CONTEXT; }
int cuStreamSynchronize(Stream *stream) {
  for (auto &work : *stream) {
    std::lock_guard lock(running);
    work();
  }
  stream->clear();
  return SUCCESS;
}
int cuMemcpyHtoDAsync_v2(char *to, const char *from, size_t bytes, Stream *stream) {
  emulatedCounts[1]++;
  emulatedCounts[2] += bytes;
  stream->push_back([=] { memcpy(to, from, bytes); });
  return isOnDevice(to, bytes) ? SUCCESS : INVALID_VALUE;
}
int cuMemcpyDtoHAsync_v2(char *to, char *from, size_t bytes, Stream *stream) {
  emulatedCounts[3]++;
  stream->push_back([=] { memcpy(to, from, bytes); });
  return isOnDevice(from, bytes) ? SUCCESS : INVALID_VALUE;
}
int cuLaunchKernel(Prepare prepare, unsigned x, unsigned y, unsigned z, unsigned threads, unsigned threadsY, unsigned threadsZ,
                   unsigned sharedBytes, Stream *stream, char **parameters, void **extra) {
  if (!x || !y || !z || y > 65535 || z > 65535 || !threads || threads > 1024 || threadsY * threadsZ != 1 || sharedBytes || extra) {
    return INVALID_VALUE;
  }
  emulatedCounts[0]++;
  std::function<void(bool)> launch;
  prepare(&launch, parameters, {x, y, z}, threads);
  stream->push_back([=, reversed = getenv("EMULATED_REVERSED") != nullptr] { launch(reversed); });
  return hasContext ? SUCCESS : NO_CONTEXT;
}

const char *nvrtcGetErrorString(int) { return "an error of the emulated compiler"; }
int nvrtcCreateProgram(Program **program, const char *source, const char *name, int headers, const char **texts, const char **names) {
  *program = new Program{{{name, source}}, name, "", ""};
  for (int i = 0; i < headers; i++) {
    (*program)->files[names[i]] = texts[i];
  }
  return SUCCESS;
}

// Each distinct program is built once, in a folder beside this library.
int nvrtcCompileProgram(Program *program, int count, const char **options) {
  std::string flags = getenv("EMULATED_FAULTY") ? " -Dsqrtf=cbrtf" : "";
  for (int i = 0; i < count; i++) {
    flags += strncmp(options[i], "-D", 2) ? "" : std::string(" ") + options[i];
  }
  Dl_info self;
  dladdr((void *)nvrtcCompileProgram, &self);
  std::filesystem::path home = std::filesystem::absolute(self.dli_fname).parent_path();
  std::filesystem::path folder = home / std::regex_replace(program->name + flags, std::regex("\\W"), "_");
  program->library = folder / "kernels.so";
  if (std::filesystem::exists(program->library)) {
    return SUCCESS;
  }
  std::filesystem::create_directories(folder);
  std::string &source = program->files[program->name];
  std::regex kernel("__global__ void (\\w+)");
  std::string exports;
  for (std::sregex_iterator found(source.begin(), source.end(), kernel), end; found != end; ++found) {
    exports += "EXPORT_KERNEL(" + (*found)[1].str() + ")\n";
  }
  source += exports;
  for (auto &[name, text] : program->files) {
    std::ofstream(folder / name) << text;
  }
  // A load that a GPU would refuse as misaligned, or an index past an array in shared memory, ends the process.
  std::string command = "cd '" + folder.string() + "' && g++ -std=c++17 -O2 -shared -fPIC -fno-strict-aliasing -fno-gnu-unique" +
                        " -U_FORTIFY_SOURCE -fcf-protection=none -Wall -Wextra -Werror -Wno-unknown-pragmas" +
                        " -fsanitize=alignment,bounds -fsanitize-undefined-trap-on-error -include ../device.h" + flags +
                        " -x c++ " + program->name + " -o building.so 2>log && mv building.so kernels.so";
  int status = system(command.c_str());
  program->log = (std::stringstream() << std::ifstream(folder / "log").rdbuf()).str();
  return status != 0;
}
int nvrtcGetProgramLogSize(Program *program, size_t *size) { return *size = program->log.size() + 1, SUCCESS; }
int nvrtcGetProgramLog(Program *program, char *log) { return strcpy(log, program->log.c_str()), SUCCESS; }
int nvrtcGetCUBINSize(Program *program, size_t *size) { return *size = program->library.size() + 1, SUCCESS; }
int nvrtcGetCUBIN(Program *program, char *image) { return strcpy(image, program->library.c_str()), SUCCESS; }
int nvrtcDestroyProgram(Program **program) { return delete *program, SUCCESS; }
}
