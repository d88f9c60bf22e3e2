#pragma once

#include "gpu/pipeline.h"

/** The same values in [0, 1) on every run. */
std::vector<float> randomFloats(size_t count, uint32_t seed);
std::vector<uint32_t> randomWords(size_t count, uint32_t seed);

/** RGBA8 pixels of coloured waves and rings, with varying alpha. */
std::vector<uint8_t> patternPixels(uint32_t width, uint32_t height);
/** An image with that pattern in all its levels. */
Image createPatternImage(Gpu &gpu, const ImageOptions &options);

struct Mesh {
  Buffer vertices;
  Buffer indices;

  void bind(VkCommandBuffer commands) const;
  void draw(VkCommandBuffer commands) const;
};

Mesh createCube(Gpu &gpu);
/** Each of these is a grid of `columns` by `rows` cells, two triangles to a cell. */
Mesh createTorus(Gpu &gpu, uint32_t columns, uint32_t rows);
Mesh createTerrain(Gpu &gpu, uint32_t columns, uint32_t rows);
