#pragma once

#include "gpu/bindings.h"
#include "gpu/pass.h"

using Spirv = std::vector<uint32_t>;

/** Reads the compiled form of a file in shaders/, such as "saxpy.comp". */
Spirv loadShader(const std::string &name);

struct Pipeline {
  VkPipelineBindPoint bindPoint;
  VkPipeline handle;
  Bindings bindings;

  void bind(VkCommandBuffer commands) const;

  template <typename T>
  void push(VkCommandBuffer commands, const T &constants) const {
    vkCmdPushConstants(commands, bindings.layout, VK_SHADER_STAGE_ALL, 0, sizeof(T), &constants);
  }
};

Pipeline createComputePipeline(Gpu &gpu, const Bindings &bindings, const Spirv &shader);

struct GraphicsOptions {
  Spirv vertex;
  /** Empty for a pipeline that writes depth alone. */
  Spirv fragment;
  /** Reads `Vertex` records from binding 0 and culls back faces. */
  bool drawsMeshes = false;
  bool blends = false;
  /** With these two, each triangle is a patch. */
  Spirv control;
  Spirv evaluation;
};

/** Depth is tested when the pass has a depth attachment. */
Pipeline createGraphicsPipeline(Gpu &gpu, const Bindings &bindings, const Pass &pass,
                                const GraphicsOptions &options);

struct Vertex {
  float position[3];
  float normal[3];
  float uv[2];
};
