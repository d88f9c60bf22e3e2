#include "gpu/pipeline.h"

#include <cstddef>
#include <filesystem>
#include <fstream>

Spirv loadShader(const std::string &name) {
  const auto folder = std::filesystem::canonical("/proc/self/exe").parent_path() / "shaders";
  const auto path = folder / (name + ".spv");
  Spirv words(std::filesystem::file_size(path) / sizeof(uint32_t));
  std::ifstream(path, std::ios::binary)
      .read(reinterpret_cast<char *>(words.data()), words.size() * sizeof(uint32_t));
  return words;
}

void Pipeline::bind(VkCommandBuffer commands) const {
  vkCmdBindPipeline(commands, bindPoint, handle);
  if (bindings.set) {
    vkCmdBindDescriptorSets(commands, bindPoint, bindings.layout, 0, 1, &bindings.set, 0, nullptr);
  }
}

static VkPipelineShaderStageCreateInfo createStage(Gpu &gpu, VkShaderStageFlagBits stage,
                                                   const Spirv &code) {
  const VkShaderModule module = gpu.create(vkCreateShaderModule, vkDestroyShaderModule,
                                           {.sType = VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO,
                                            .codeSize = code.size() * sizeof(uint32_t),
                                            .pCode = code.data()});
  return {.sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
          .stage = stage,
          .module = module,
          .pName = "main"};
}

Pipeline createComputePipeline(Gpu &gpu, const Bindings &bindings, const Spirv &shader) {
  const VkComputePipelineCreateInfo info{
      .sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
      .stage = createStage(gpu, VK_SHADER_STAGE_COMPUTE_BIT, shader),
      .layout = bindings.layout};
  VkPipeline handle;
  check(vkCreateComputePipelines(gpu.device, VK_NULL_HANDLE, 1, &info, nullptr, &handle),
        "vkCreateComputePipelines");
  return {VK_PIPELINE_BIND_POINT_COMPUTE, gpu.own(handle, vkDestroyPipeline), bindings};
}

static VkPipelineVertexInputStateCreateInfo vertexInputState(bool drawsMeshes) {
  static constexpr VkVertexInputBindingDescription binding{0, sizeof(Vertex)};
  static constexpr VkVertexInputAttributeDescription attributes[] = {
      {0, 0, VK_FORMAT_R32G32B32_SFLOAT, offsetof(Vertex, position)},
      {1, 0, VK_FORMAT_R32G32B32_SFLOAT, offsetof(Vertex, normal)},
      {2, 0, VK_FORMAT_R32G32_SFLOAT, offsetof(Vertex, uv)}};
  return {.sType = VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO,
          .vertexBindingDescriptionCount = drawsMeshes ? 1u : 0u,
          .pVertexBindingDescriptions = &binding,
          .vertexAttributeDescriptionCount = drawsMeshes ? 3u : 0u,
          .pVertexAttributeDescriptions = attributes};
}

static VkPipelineColorBlendAttachmentState sourceOver(bool enabled) {
  return {.blendEnable = enabled,
          .srcColorBlendFactor = VK_BLEND_FACTOR_SRC_ALPHA,
          .dstColorBlendFactor = VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA,
          .srcAlphaBlendFactor = VK_BLEND_FACTOR_ONE,
          .dstAlphaBlendFactor = VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA,
          .colorWriteMask = VK_COLOR_COMPONENT_R_BIT | VK_COLOR_COMPONENT_G_BIT |
                            VK_COLOR_COMPONENT_B_BIT | VK_COLOR_COMPONENT_A_BIT};
}

Pipeline createGraphicsPipeline(Gpu &gpu, const Bindings &bindings, const Pass &pass,
                                const GraphicsOptions &options) {
  std::vector stages{createStage(gpu, VK_SHADER_STAGE_VERTEX_BIT, options.vertex)};
  if (!options.fragment.empty()) {
    stages.push_back(createStage(gpu, VK_SHADER_STAGE_FRAGMENT_BIT, options.fragment));
  }
  const bool tessellates = !options.control.empty();
  if (tessellates) {
    stages.push_back(createStage(gpu, VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT, options.control));
    stages.push_back(
        createStage(gpu, VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT, options.evaluation));
  }
  const Image &target = pass.target();
  const VkViewport viewport{0, 0, float(target.width), float(target.height), 0, 1};
  const VkRect2D scissor{{}, {target.width, target.height}};
  const auto blendAttachment = sourceOver(options.blends);

  const auto vertexInput = vertexInputState(options.drawsMeshes);
  const VkPipelineInputAssemblyStateCreateInfo inputAssembly{
      .sType = VK_STRUCTURE_TYPE_PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO,
      .topology =
          tessellates ? VK_PRIMITIVE_TOPOLOGY_PATCH_LIST : VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST};
  const VkPipelineTessellationStateCreateInfo tessellation{
      .sType = VK_STRUCTURE_TYPE_PIPELINE_TESSELLATION_STATE_CREATE_INFO, .patchControlPoints = 3};
  const VkPipelineViewportStateCreateInfo viewports{
      .sType = VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO,
      .viewportCount = 1,
      .pViewports = &viewport,
      .scissorCount = 1,
      .pScissors = &scissor};
  const VkPipelineRasterizationStateCreateInfo rasterization{
      .sType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_CREATE_INFO,
      .cullMode = options.drawsMeshes ? VK_CULL_MODE_BACK_BIT : VK_CULL_MODE_NONE,
      .lineWidth = 1};
  const VkPipelineMultisampleStateCreateInfo multisample{
      .sType = VK_STRUCTURE_TYPE_PIPELINE_MULTISAMPLE_STATE_CREATE_INFO,
      .rasterizationSamples = target.samples};
  const VkPipelineDepthStencilStateCreateInfo depthStencil{
      .sType = VK_STRUCTURE_TYPE_PIPELINE_DEPTH_STENCIL_STATE_CREATE_INFO,
      .depthTestEnable = pass.attachments.depth.has_value(),
      .depthWriteEnable = pass.attachments.depth.has_value(),
      .depthCompareOp = VK_COMPARE_OP_LESS};
  const VkPipelineColorBlendStateCreateInfo blend{
      .sType = VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_STATE_CREATE_INFO,
      .attachmentCount = pass.attachments.color ? 1u : 0u,
      .pAttachments = &blendAttachment};

  const VkGraphicsPipelineCreateInfo info{.sType = VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO,
                                          .stageCount = uint32_t(stages.size()),
                                          .pStages = stages.data(),
                                          .pVertexInputState = &vertexInput,
                                          .pInputAssemblyState = &inputAssembly,
                                          .pTessellationState = &tessellation,
                                          .pViewportState = &viewports,
                                          .pRasterizationState = &rasterization,
                                          .pMultisampleState = &multisample,
                                          .pDepthStencilState = &depthStencil,
                                          .pColorBlendState = &blend,
                                          .layout = bindings.layout,
                                          .renderPass = pass.handle};
  VkPipeline handle;
  check(vkCreateGraphicsPipelines(gpu.device, VK_NULL_HANDLE, 1, &info, nullptr, &handle),
        "vkCreateGraphicsPipelines");
  return {VK_PIPELINE_BIND_POINT_GRAPHICS, gpu.own(handle, vkDestroyPipeline), bindings};
}
