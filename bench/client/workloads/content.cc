#include "workloads/content.h"

#include <numbers>
#include <random>

#include "workloads/vectors.h"

static constexpr float turn = 2 * std::numbers::pi;

std::vector<uint32_t> randomWords(size_t count, uint32_t seed) {
  std::mt19937 generator(seed);
  std::vector<uint32_t> words(count);
  for (uint32_t &word : words) word = generator();
  return words;
}

std::vector<float> randomFloats(size_t count, uint32_t seed) {
  std::mt19937 generator(seed);
  std::vector<float> values(count);
  for (float &value : values) value = (generator() >> 8) * 0x1p-24f;
  return values;
}

/** A smooth wave from 0 to 255 and back, with a period of 1. */
static uint8_t wave(float phase) {
  const float ramp = std::abs(2 * (phase - int(phase)) - 1);
  return uint8_t(255 * ramp * ramp * (3 - 2 * ramp));
}

std::vector<uint8_t> patternPixels(uint32_t width, uint32_t height) {
  std::vector<uint8_t> pixels(size_t(width) * height * 4);
  uint8_t *channel = pixels.data();
  for (uint32_t y = 0; y < height; y++) {
    for (uint32_t x = 0; x < width; x++) {
      const float u = float(x) / width;
      const float v = float(y) / height;
      *channel++ = wave(7 * u + 3 * v);
      *channel++ = wave(24 * (u * (1 - u) + v * (1 - v)));
      *channel++ = wave(2 * u + 13 * v);
      *channel++ = 64 + wave(3 * u + 5 * v) / 2;
    }
  }
  return pixels;
}

Image createPatternImage(Gpu &gpu, const ImageOptions &options) {
  const Image image = createImage(gpu, options);
  const Buffer pixels = createBuffer(gpu, patternPixels(options.width, options.height));
  gpu.run([&](VkCommandBuffer commands) {
    copyToImage(commands, pixels, image);
    generateMipmaps(commands, image);
  });
  return image;
}

void Mesh::bind(VkCommandBuffer commands) const {
  const VkDeviceSize offset = 0;
  vkCmdBindVertexBuffers(commands, 0, 1, &vertices.handle, &offset);
  vkCmdBindIndexBuffer(commands, indices.handle, 0, VK_INDEX_TYPE_UINT32);
}

void Mesh::draw(VkCommandBuffer commands) const {
  vkCmdDrawIndexed(commands, indices.size / sizeof(uint32_t), 1, 0, 0, 0);
}

namespace {

struct MeshBuilder {
  std::vector<Vertex> vertices;
  std::vector<uint32_t> indices;

  /** Adds the surface that `at` gives for u and v from 0 to 1. */
  void addGrid(uint32_t columns, uint32_t rows, const std::function<Vec3(float, float)> &at) {
    constexpr float step = 1e-3f;
    for (uint32_t row = 0; row <= rows; row++) {
      for (uint32_t column = 0; column <= columns; column++) {
        const float u = float(column) / columns;
        const float v = float(row) / rows;
        const Vec3 point = at(u, v);
        const Vec3 normal = normalize(cross(at(u + step, v) - point, at(u, v + step) - point));
        const uint32_t corner = vertices.size();
        const uint32_t above = corner + columns + 1;
        vertices.push_back({{point.x, point.y, point.z}, {normal.x, normal.y, normal.z}, {u, v}});
        if (row < rows && column < columns) {
          indices.insert(indices.end(), {corner, corner + 1, above, above, corner + 1, above + 1});
        }
      }
    }
  }

  Mesh upload(Gpu &gpu) const { return {createBuffer(gpu, vertices), createBuffer(gpu, indices)}; }
};

}  // namespace

Mesh createCube(Gpu &gpu) {
  constexpr Vec3 axes[] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
  MeshBuilder builder;
  for (int axis = 0; axis < 3; axis++) {
    for (const float side : {-1.f, 1.f}) {
      builder.addGrid(1, 1, [&](float u, float v) {
        const Vec3 across = axes[(axis + 1) % 3] * (side * (2 * u - 1));
        return axes[axis] * side + across + axes[(axis + 2) % 3] * (2 * v - 1);
      });
    }
  }
  return builder.upload(gpu);
}

Mesh createTorus(Gpu &gpu, uint32_t columns, uint32_t rows) {
  MeshBuilder builder;
  builder.addGrid(columns, rows, [](float u, float v) {
    const float radius = 1 + 0.4f * std::cos(turn * v);
    return Vec3{radius * std::cos(turn * u), radius * std::sin(turn * u),
                0.4f * std::sin(turn * v)};
  });
  return builder.upload(gpu);
}

Mesh createTerrain(Gpu &gpu, uint32_t columns, uint32_t rows) {
  MeshBuilder builder;
  builder.addGrid(columns, rows, [](float u, float v) {
    const float hills = 0.03f * std::sin(23 * u) * std::cos(17 * v);
    const float ripples = 0.003f * std::sin(170 * u + 90 * v);
    return Vec3{2 * u - 1, hills + ripples, 0.6f - 1.4f * v};
  });
  return builder.upload(gpu);
}
