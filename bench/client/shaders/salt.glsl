// The pipeline workloads change this constant in the SPIR-V, to get past every cache.
const float SALT = 1.0009765625;
