#pragma once

#include <optional>

#include "gpu/resources.h"

/** What a workload computed, and how far another driver's answer may lie from it. */
struct Result {
  /** "u32", "f32" or "rgba8". */
  const char *type;
  std::vector<uint8_t> bytes;
  /** The largest difference that still agrees; for "f32", a share of the largest value. */
  double tolerance = 0;
  /** The share of values that may disagree, where rounding flips an edge or a loop's exit. */
  double outliers = 0;
  uint32_t width = 0;
  uint32_t height = 0;
};

/** A prepared workload. Only `run` is timed. */
struct Trial {
  std::function<void()> run;
  std::function<Result()> result;
};

/** What a workload is prepared from. */
class Setup {
 public:
  explicit Setup(double scale) : scale(scale) {}

  /** The device, opened on first use: the start-up workload must not have one. */
  Gpu &gpu() { return device ? *device : device.emplace(); }
  std::string deviceName() const { return device ? device->name : ""; }

  /** Scales a size so that work of the order `size ^ power` follows the multiplier. */
  uint32_t scaled(uint32_t size, int power = 1, uint32_t multipleOf = 1) const;

 private:
  double scale;
  std::optional<Gpu> device;
};

struct Workload {
  const char *name;
  const char *category;
  const char *description;
  Trial (*prepare)(Setup &);
};

std::vector<Workload> computeWorkloads();
std::vector<Workload> graphicsWorkloads();
std::vector<Workload> transferWorkloads();
std::vector<Workload> overheadWorkloads();

/** Reads back one level of an RGBA8 image. */
Result pictureOf(Gpu &gpu, const Image &image, double tolerance, double outliers = 0,
                 uint32_t level = 0);
