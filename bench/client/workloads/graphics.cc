#include "workloads/scene.h"
#include "workloads/workload.h"

/** Drivers snap vertices and round filter weights differently, so edges may disagree. */
static constexpr double colorTolerance = 6;
static constexpr double edgeShare = 0.01;

static Trial frame(Gpu &gpu, const Pass &lastPass, const Recording &record) {
  return {[=, &gpu] { gpu.run(record); },
          [=, &gpu] { return pictureOf(gpu, lastPass.picture(), colorTolerance, edgeShare); }};
}

static Descriptor patternTexture(Gpu &gpu) {
  const ImageOptions options{
      .width = 1024, .height = 1024, .usage = VK_IMAGE_USAGE_SAMPLED_BIT, .levels = 11};
  return sampledImage(createPatternImage(gpu, options), createTrilinearSampler(gpu));
}

/** Records a pass of `count` triangles that each cover the screen, nearest first. */
static Recording screenLayers(Gpu &gpu, const Pass &pass, const char *fragmentShader,
                              const std::vector<Descriptor> &descriptors, uint32_t count,
                              bool blends = false) {
  const Pipeline pipeline = createGraphicsPipeline(gpu, createBindings(gpu, descriptors), pass,
                                                   {.vertex = loadShader("layer.vert"),
                                                    .fragment = loadShader(fragmentShader),
                                                    .blends = blends});
  return [=](VkCommandBuffer commands) {
    pass.record(commands, [&] {
      pipeline.bind(commands);
      for (uint32_t layer = 0; layer < count; layer++) vkCmdDraw(commands, 3, 1, 0, layer);
    });
  };
}

static Trial litObjects(Gpu &gpu, const Mesh &mesh, const std::vector<Placement> &placements,
                        VkSampleCountFlagBits samples = VK_SAMPLE_COUNT_1_BIT) {
  const Pass pass = createColorPass(gpu, {.hasDepth = true, .samples = samples});
  const Pipeline pipeline =
      createGraphicsPipeline(gpu, createBindings(gpu, {uniformBuffer(createCamera(gpu))}), pass,
                             {loadShader("mesh.vert"), loadShader("lit.frag"), true});
  return frame(gpu, pass, [=](VkCommandBuffer commands) {
    pass.record(commands, [&] { drawEach(commands, pipeline, mesh, placements); });
  });
}

static Trial layers(Setup &setup) {
  Gpu &gpu = setup.gpu();
  const Pass pass = createColorPass(gpu, {});
  const std::vector descriptors{patternTexture(gpu)};
  return frame(gpu, pass,
               screenLayers(gpu, pass, "textured.frag", descriptors, setup.scaled(8), true));
}

static Trial raymarch(Setup &setup) {
  Gpu &gpu = setup.gpu();
  const Pass pass = createColorPass(gpu, {setup.scaled(1920, 2), setup.scaled(1080, 2)});
  return frame(gpu, pass, screenLayers(gpu, pass, "raymarch.frag", {}, 1));
}

static Trial overdraw(Setup &setup) {
  Gpu &gpu = setup.gpu();
  const Pass pass = createColorPass(gpu, {.hasDepth = true});
  const std::vector descriptors{patternTexture(gpu)};
  return frame(gpu, pass, screenLayers(gpu, pass, "textured.frag", descriptors, setup.scaled(32)));
}

static Trial triangles(Setup &setup) {
  Gpu &gpu = setup.gpu();
  const Mesh terrain = createTerrain(gpu, setup.scaled(1000, 2), setup.scaled(500, 2));
  return litObjects(gpu, terrain, {groundPlacement});
}

static Trial msaa(Setup &setup) {
  Gpu &gpu = setup.gpu();
  return litObjects(gpu, createTorus(gpu, 32, 16), scatter(setup.scaled(96)),
                    VK_SAMPLE_COUNT_4_BIT);
}

static Trial draws(Setup &setup) {
  Gpu &gpu = setup.gpu();
  return litObjects(gpu, createCube(gpu), scatter(setup.scaled(20000)));
}

static Trial shadow(Setup &setup) {
  Gpu &gpu = setup.gpu();
  const Mesh torus = createTorus(gpu, 32, 16);
  const Mesh ground = createTerrain(gpu, 64, 64);
  const std::vector<Placement> placements = scatter(setup.scaled(96));
  const Descriptor camera = uniformBuffer(createCamera(gpu));

  const Image shadowMap = createImage(
      gpu, {2048, 2048, VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT | VK_IMAGE_USAGE_SAMPLED_BIT,
            VK_FORMAT_D32_SFLOAT});
  const Pass shadowPass(gpu, {.depth = shadowMap});
  const Pipeline caster = createGraphicsPipeline(gpu, createBindings(gpu, {camera}), shadowPass,
                                                 {loadShader("caster.vert"), {}, true});

  const Pass scenePass = createColorPass(gpu, {.hasDepth = true});
  const Bindings sceneBindings = createBindings(
      gpu, {camera, patternTexture(gpu), sampledImage(shadowMap, createShadowSampler(gpu))});
  const Pipeline receiver = createGraphicsPipeline(
      gpu, sceneBindings, scenePass, {loadShader("mesh.vert"), loadShader("shadowed.frag"), true});

  const Pass gradePass = createColorPass(gpu, {});
  const Descriptor scene = sampledImage(scenePass.picture(), createTrilinearSampler(gpu));
  const Recording grade = screenLayers(gpu, gradePass, "grade.frag", {scene}, 1);

  return frame(gpu, gradePass, [=](VkCommandBuffer commands) {
    const auto drawScene = [&](const Pipeline &pipeline) {
      drawEach(commands, pipeline, torus, placements);
      drawEach(commands, pipeline, ground, {groundPlacement});
    };
    shadowPass.record(commands, [&] { drawScene(caster); });
    scenePass.record(commands, [&] { drawScene(receiver); });
    grade(commands);
  });
}

static Trial tessellation(Setup &setup) {
  Gpu &gpu = setup.gpu();
  const uint32_t columns = 40;
  const uint32_t rows = setup.scaled(20);
  const Mesh patches = createTerrain(gpu, columns, rows);
  const Pass pass = createColorPass(gpu, {.hasDepth = true});
  const Pipeline pipeline =
      createGraphicsPipeline(gpu, createBindings(gpu, {uniformBuffer(createCamera(gpu))}), pass,
                             {.vertex = loadShader("patch.vert"),
                              .fragment = loadShader("lit.frag"),
                              .drawsMeshes = true,
                              .control = loadShader("patch.tesc"),
                              .evaluation = loadShader("patch.tese")});
  return frame(gpu, pass, [=](VkCommandBuffer commands) {
    pass.record(commands, [&] {
      pipeline.bind(commands);
      pipeline.push(commands, groundPlacement);
      patches.bind(commands);
      // A draw for each row: lavapipe loses patches of a draw that makes too many vertices.
      for (uint32_t row = 0; row < rows; row++) {
        vkCmdDrawIndexed(commands, 6 * columns, 1, 6 * columns * row, 0, 0);
      }
    });
  });
}

std::vector<Workload> graphicsWorkloads() {
  return {
      {"layers", "graphics", "8 blended trilinear layers", layers},
      {"raymarch", "graphics", "a ray-marching fragment shader", raymarch},
      {"triangles", "graphics", "1M small lit triangles", triangles},
      {"overdraw", "graphics", "32 textured layers, 31 hidden by depth", overdraw},
      {"msaa", "graphics", "98,304 lit triangles at 4× MSAA, resolved", msaa},
      {"draws", "graphics", "20,000 draws of a cube", draws},
      {"shadow", "graphics", "2048² shadow map, textured scene, colour grade", shadow},
      {"terrain", "tessellation", "1,600 patches, cut by distance and displaced", tessellation}};
}
