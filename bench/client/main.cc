#include <sys/resource.h>

#include <chrono>
#include <cstdio>
#include <fstream>
#include <stdexcept>

#include "workloads/workload.h"

static const char usage[] = R"(Usage: scoria-bench <workload> [options]
       scoria-bench --list

Runs one workload on the first Vulkan device and prints its times as JSON.

  --repeats <n>     timed runs, after one that warms up (default 5)
  --scale <x>       multiplies the amount of work (default 1)
  --result <file>   writes the raw result
  --picture <file>  writes the result as a PPM picture
)";

struct Options {
  std::string workload;
  int repeats = 5;
  double scale = 1;
  std::string resultPath;
  std::string picturePath;
};

static Options parseOptions(const std::vector<std::string> &words) {
  Options options{.workload = words[0]};
  for (size_t index = 1; index < words.size(); index += 2) {
    const std::string &name = words[index];
    if (index + 1 == words.size()) throw std::runtime_error(name + " needs a value");
    const std::string &value = words[index + 1];
    if (name == "--repeats")
      options.repeats = std::atoi(value.c_str());
    else if (name == "--scale")
      options.scale = std::atof(value.c_str());
    else if (name == "--result")
      options.resultPath = value;
    else if (name == "--picture")
      options.picturePath = value;
    else
      throw std::runtime_error("unknown option " + name);
  }
  if (options.repeats < 1 || !(options.scale > 0)) {
    throw std::runtime_error("--repeats and --scale take positive numbers");
  }
  return options;
}

static std::vector<Workload> allWorkloads() {
  std::vector<Workload> all;
  for (const auto &group :
       {computeWorkloads(), graphicsWorkloads(), transferWorkloads(), overheadWorkloads()}) {
    all.insert(all.end(), group.begin(), group.end());
  }
  return all;
}

static Workload findWorkload(const std::string &name) {
  for (const Workload &workload : allWorkloads()) {
    if (name == workload.name) return workload;
  }
  throw std::runtime_error("no workload is named " + name + "; see --list");
}

static void listWorkloads() {
  for (const Workload &workload : allWorkloads()) {
    std::printf("%s\t%s\t%s\n", workload.name, workload.category, workload.description);
  }
}

static double millisecondsOf(const std::function<void()> &run) {
  const auto start = std::chrono::steady_clock::now();
  run();
  const auto elapsed = std::chrono::steady_clock::now() - start;
  return std::chrono::duration<double, std::milli>(elapsed).count();
}

/** The peak resident size of a child, or if there was none, of this process. */
static double peakMebibytes() {
  rusage children;
  getrusage(RUSAGE_CHILDREN, &children);
  if (children.ru_maxrss > 0) return children.ru_maxrss / 1024.0;
  // This process's own rusage would count the program that it was forked from.
  std::ifstream status("/proc/self/status");
  std::string word;
  while (status >> word && word != "VmHWM:") continue;
  double kibibytes = 0;
  status >> kibibytes;
  return kibibytes / 1024;
}

static void writeFile(const std::string &path, const std::vector<uint8_t> &bytes) {
  std::ofstream file(path, std::ios::binary);
  file.write(reinterpret_cast<const char *>(bytes.data()), bytes.size());
  if (!file.flush()) throw std::runtime_error("cannot write " + path);
}

static std::vector<uint8_t> encodePpm(const Result &result) {
  if (result.width == 0) throw std::runtime_error("this workload makes no picture");
  const std::string header =
      "P6 " + std::to_string(result.width) + " " + std::to_string(result.height) + " 255\n";
  std::vector<uint8_t> bytes(header.begin(), header.end());
  for (auto pixel = result.bytes.begin(); pixel != result.bytes.end(); pixel += 4) {
    bytes.insert(bytes.end(), pixel, pixel + 3);
  }
  return bytes;
}

static void measure(const Options &options) {
  Setup setup(options.scale);
  const Trial trial = findWorkload(options.workload).prepare(setup);
  const double warmUp = millisecondsOf(trial.run);
  std::string times;
  for (int repeat = 0; repeat < options.repeats; repeat++) {
    times += (repeat ? ", " : "") + std::to_string(millisecondsOf(trial.run));
  }
  const double peak = peakMebibytes();

  const Result result = trial.result();
  if (!options.resultPath.empty()) writeFile(options.resultPath, result.bytes);
  if (!options.picturePath.empty()) writeFile(options.picturePath, encodePpm(result));
  std::printf(R"({"device": "%s", "warmUp": %f, "times": [%s], "peakMebibytes": %.1f, )"
              R"("check": {"type": "%s", "tolerance": %g, "outliers": %g}})"
              "\n",
              setup.deviceName().c_str(), warmUp, times.c_str(), peak, result.type,
              result.tolerance, result.outliers);
}

int main(int count, char **values) {
  const std::vector<std::string> words(values + 1, values + count);
  if (words.empty() || words[0] == "--help") {
    std::fputs(usage, stdout);
    return words.empty();
  }
  try {
    if (words[0] == "--list")
      listWorkloads();
    else
      measure(parseOptions(words));
    return 0;
  } catch (const std::exception &error) {
    std::fprintf(stderr, "scoria-bench: %s\n", error.what());
    return 1;
  }
}
