#include <algorithm>

#include "workloads/content.h"
#include "workloads/workload.h"

/** A run that dispatches `shader` once. Each shader takes one size as its push constant. */
static std::function<void()> dispatch(Gpu &gpu, const char *shader,
                                      const std::vector<Descriptor> &descriptors, uint32_t size,
                                      VkExtent2D groups) {
  const Pipeline pipeline =
      createComputePipeline(gpu, createBindings(gpu, descriptors), loadShader(shader));
  return [=, &gpu] {
    gpu.run([&](VkCommandBuffer commands) {
      pipeline.bind(commands);
      pipeline.push(commands, size);
      vkCmdDispatch(commands, groups.width, groups.height, 1);
      barrier(commands);
    });
  };
}

/** One-dimensional work is laid out in rows, since a dispatch is at most 65,535 groups wide. */
static constexpr uint32_t rowLength = 65536;
static VkExtent2D rowsOf256(uint32_t count) { return {rowLength / 256, count / rowLength}; }

static Trial mandelbrot(Setup &setup) {
  Gpu &gpu = setup.gpu();
  const uint32_t side = setup.scaled(1024, 2, 8);
  const Buffer steps = createBuffer(gpu, side * side * sizeof(uint32_t));
  return {dispatch(gpu, "mandelbrot.comp", {storageBuffer(steps)}, side, {side / 8, side / 8}),
          [=] {
            return Result{"u32", steps.bytes(), 0, 0.005};
          }};
}

static Trial nbody(Setup &setup) {
  Gpu &gpu = setup.gpu();
  const uint32_t count = setup.scaled(8192, 2, 64);
  const Buffer bodies = createBuffer(gpu, randomFloats(count * 4, 1));
  const Buffer forces = createBuffer(gpu, bodies.size);
  const std::vector descriptors{storageBuffer(bodies), storageBuffer(forces)};
  return {dispatch(gpu, "nbody.comp", descriptors, count, {count / 64, 1}), [=] {
            return Result{"f32", forces.bytes(), 1e-3};
          }};
}

static Trial matmul(Setup &setup) {
  Gpu &gpu = setup.gpu();
  const uint32_t side = setup.scaled(512, 3, 16);
  const Buffer left = createBuffer(gpu, randomFloats(side * side, 1));
  const Buffer right = createBuffer(gpu, randomFloats(side * side, 2));
  const Buffer product = createBuffer(gpu, left.size);
  const std::vector descriptors{storageBuffer(left), storageBuffer(right), storageBuffer(product)};
  return {dispatch(gpu, "matmul.comp", descriptors, side, {side / 16, side / 16}), [=] {
            return Result{"f32", product.bytes(), 1e-5};
          }};
}

static Trial saxpy(Setup &setup) {
  Gpu &gpu = setup.gpu();
  const uint32_t count = setup.scaled(8 << 20, 1, rowLength);
  const Buffer x = createBuffer(gpu, randomFloats(count, 1));
  const Buffer y = createBuffer(gpu, randomFloats(count, 2));
  const std::vector descriptors{storageBuffer(x), storageBuffer(y)};
  return {dispatch(gpu, "saxpy.comp", descriptors, rowLength, rowsOf256(count)), [=] {
            return Result{"f32", y.bytes(), 1e-5};
          }};
}

static Trial reduce(Setup &setup) {
  Gpu &gpu = setup.gpu();
  const uint32_t count = setup.scaled(4 << 20, 1, rowLength);
  const Buffer values = createBuffer(gpu, randomWords(count, 1));
  const Buffer total = createBuffer(gpu, sizeof(uint32_t));
  const std::vector descriptors{storageBuffer(values), storageBuffer(total)};
  return {dispatch(gpu, "reduce.comp", descriptors, rowLength, rowsOf256(count)), [=] {
            return Result{"u32", total.bytes()};
          }};
}

static Trial append(Setup &setup) {
  Gpu &gpu = setup.gpu();
  const uint32_t count = setup.scaled(4 << 20, 1, rowLength);
  const Buffer values = createBuffer(gpu, randomWords(count, 1));
  const Buffer list = createBuffer(gpu, values.size + sizeof(uint32_t));
  const std::vector descriptors{storageBuffer(values), storageBuffer(list)};
  const auto fill = dispatch(gpu, "append.comp", descriptors, rowLength, rowsOf256(count));
  uint32_t *words = reinterpret_cast<uint32_t *>(list.data);
  const auto refill = [=] {
    words[0] = 0;
    fill();
  };
  const auto sorted = [=] {
    std::sort(words + 1, words + 1 + std::min(words[0], count));
    return Result{"u32", list.bytes()};
  };
  return {refill, sorted};
}

static Trial blur(Setup &setup) {
  Gpu &gpu = setup.gpu();
  const ImageOptions options{setup.scaled(1920, 2, 8), setup.scaled(1080, 2, 8),
                             VK_IMAGE_USAGE_STORAGE_BIT};
  const Image source = createPatternImage(gpu, options);
  const Image blurred = createImage(gpu, options);
  const std::vector descriptors{storageImage(source), storageImage(blurred)};
  return {dispatch(gpu, "blur.comp", descriptors, 0, {options.width / 8, options.height / 8}),
          [=, &gpu] { return pictureOf(gpu, blurred, 1); }};
}

std::vector<Workload> computeWorkloads() {
  return {{"mandelbrot", "compute", "Mandelbrot set, 1024², 256 steps", mandelbrot},
          {"nbody", "compute", "n-body forces, 8,192 bodies", nbody},
          {"matmul", "compute", "512³ matrix product through shared tiles", matmul},
          {"saxpy", "compute", "saxpy over 8M floats", saxpy},
          {"reduce", "compute", "tree reduction of 4M words, with atomics", reduce},
          {"append", "compute", "a quarter of 4M words, through one counter", append},
          {"blur", "compute", "5×5 filter of a 1080p storage image", blur}};
}
