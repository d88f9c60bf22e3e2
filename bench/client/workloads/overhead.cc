#include <algorithm>
#include <bit>
#include <cstdio>
#include <memory>
#include <stdexcept>

#include "workloads/scene.h"
#include "workloads/workload.h"

/** Nudges the constant SALT of a shader, so that no driver has seen the module before. */
static Spirv salted(Spirv shader, uint32_t round) {
  const auto salt = std::ranges::find(shader, std::bit_cast<uint32_t>(1.0009765625f));
  if (salt == shader.end()) throw std::runtime_error("the shader does not use SALT");
  *salt += round;
  return shader;
}

/** Runs `createAndUse` with a new round each time, and destroys what it created. */
static std::function<void()> rounds(Gpu &gpu, const std::function<void(uint32_t)> &createAndUse) {
  return [=, &gpu, round = 0u]() mutable {
    const size_t objectCount = gpu.objectCount();
    createAndUse(round++);
    gpu.release(objectCount);
  };
}

static Trial graphicsPipeline(Setup &setup) {
  Gpu &gpu = setup.gpu();
  const Pass pass = createColorPass(gpu, {.width = 128, .height = 72, .hasDepth = true});
  const Mesh cube = createCube(gpu);
  const Image texture = createPatternImage(
      gpu, {.width = 64, .height = 64, .usage = VK_IMAGE_USAGE_SAMPLED_BIT, .levels = 7});
  const Bindings bindings = createBindings(
      gpu, {uniformBuffer(createCamera(gpu)), sampledImage(texture, createTrilinearSampler(gpu))});
  const Spirv vertex = loadShader("mesh.vert");
  const Spirv fragment = loadShader("material.frag");

  const auto createAndDraw = [=, &gpu](uint32_t round) {
    const Pipeline pipeline = createGraphicsPipeline(
        gpu, bindings, pass, {salted(vertex, round), salted(fragment, round), true});
    gpu.run([&](VkCommandBuffer commands) {
      pass.record(commands, [&] { drawEach(commands, pipeline, cube, {{{}, 4, {1, 1, 1}, 1}}); });
    });
  };
  return {rounds(gpu, createAndDraw),
          [=, &gpu] { return pictureOf(gpu, pass.picture(), 16, 0.03); }};
}

static Trial computePipeline(Setup &setup) {
  Gpu &gpu = setup.gpu();
  constexpr uint32_t count = 64;
  const Buffer bodies = createBuffer(gpu, randomFloats(count * 4, 1));
  const Buffer forces = createBuffer(gpu, bodies.size);
  const Bindings bindings = createBindings(gpu, {storageBuffer(bodies), storageBuffer(forces)});
  const Spirv shader = loadShader("nbody.comp");

  const auto createAndDispatch = [=, &gpu](uint32_t round) {
    const Pipeline pipeline = createComputePipeline(gpu, bindings, salted(shader, round));
    gpu.run([&](VkCommandBuffer commands) {
      pipeline.bind(commands);
      pipeline.push(commands, uint32_t(count));
      vkCmdDispatch(commands, 1, 1, 1);
      barrier(commands);
    });
  };
  return {rounds(gpu, createAndDispatch), [=] { return Result{"f32", forces.bytes(), 1e-3}; }};
}

static Result countResult(uint32_t count) {
  const auto bytes = std::bit_cast<std::array<uint8_t, sizeof count>>(count);
  return {"u32", {bytes.begin(), bytes.end()}};
}

static Trial emptySubmits(Setup &setup) {
  Gpu &gpu = setup.gpu();
  const uint32_t count = setup.scaled(1000);
  const auto completed = std::make_shared<uint32_t>();
  gpu.run([](VkCommandBuffer) {});
  const auto submitAll = [=, &gpu] {
    for (*completed = 0; *completed < count; ++*completed) gpu.resubmit();
  };
  return {submitAll, [=] { return countResult(*completed); }};
}

static uint32_t countDevicesInSummary() {
  FILE *output = popen("exec vulkaninfo --summary 2>/dev/null", "r");
  if (!output) throw std::runtime_error("cannot start vulkaninfo");
  uint32_t devices = 0;
  char line[512];
  while (std::fgets(line, sizeof line, output)) {
    if (std::strstr(line, "deviceName")) devices++;
  }
  if (pclose(output) != 0) throw std::runtime_error("vulkaninfo --summary failed");
  return devices;
}

static Trial startUp(Setup &) {
  const auto devices = std::make_shared<uint32_t>();
  return {[=] { *devices = countDevicesInSummary(); }, [=] { return countResult(*devices); }};
}

std::vector<Workload> overheadWorkloads() {
  return {{"new-graphics", "pipeline", "a new pipeline, created and drawn with", graphicsPipeline},
          {"new-compute", "pipeline", "a new pipeline, created and dispatched", computePipeline},
          {"submit", "overhead", "1,000 empty submits, each waited for", emptySubmits},
          {"start-up", "overhead", "vulkaninfo --summary", startUp}};
}
