#version 450
layout(location = 0) in vec3 spark;
layout(location = 0) out vec4 color;

void main() {
  float heat = spark.z;
  float core = max(1.0 - dot(spark.xy, spark.xy), 0.0);
  color = vec4(vec3(3.0, 0.9 * heat, 0.12 * heat * heat) * heat * heat * core, 0);
}
