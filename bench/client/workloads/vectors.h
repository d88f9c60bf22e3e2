#pragma once

#include <array>
#include <cmath>

struct Vec3 {
  float x, y, z;

  Vec3 operator+(Vec3 other) const { return {x + other.x, y + other.y, z + other.z}; }
  Vec3 operator-(Vec3 other) const { return {x - other.x, y - other.y, z - other.z}; }
  Vec3 operator*(float factor) const { return {x * factor, y * factor, z * factor}; }
};

inline float dot(Vec3 a, Vec3 b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
inline Vec3 normalize(Vec3 v) { return v * (1 / std::sqrt(dot(v, v))); }
inline Vec3 cross(Vec3 a, Vec3 b) {
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

/** Row-major, as the shaders declare it. */
using Mat4 = std::array<std::array<float, 4>, 4>;

/** The view and perspective projection of an eye that looks at the origin, with y up. */
inline Mat4 lookAtOrigin(Vec3 eye, float zoom, float aspect) {
  constexpr float near = 4;
  constexpr float far = 100;
  const Vec3 forward = normalize(eye * -1);
  const Vec3 right = normalize(cross(forward, {0, 1, 0}));
  const Vec3 down = cross(forward, right);
  const auto row = [&](Vec3 axis, float offset = 0) {
    return std::array{axis.x, axis.y, axis.z, offset - dot(axis, eye)};
  };
  const float depthScale = far / (far - near);
  return {row(right * (zoom / aspect)), row(down * zoom),
          row(forward * depthScale, -near * depthScale), row(forward)};
}
