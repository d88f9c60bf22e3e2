export enum Capability {
  WorkgroupMemoryExplicitLayout = 4428,
}

export enum ExecutionModel {
  Vertex = 0,
  TessellationControl = 1,
  TessellationEvaluation = 2,
  Geometry = 3,
  Fragment = 4,
  GLCompute = 5,
}

export enum ExecutionMode {
  Invocations = 0,
  SpacingEqual = 1,
  SpacingFractionalEven = 2,
  SpacingFractionalOdd = 3,
  VertexOrderCw = 4,
  VertexOrderCcw = 5,
  EarlyFragmentTests = 9,
  PointMode = 10,
  Xfb = 11,
  LocalSize = 17,
  Triangles = 22,
  Quads = 24,
  Isolines = 25,
  OutputVertices = 26,
  OutputPoints = 27,
  OutputLineStrip = 28,
  OutputTriangleStrip = 29,
  LocalSizeId = 38,
  SignedZeroInfNanPreserve = 4461,
  FPFastMathDefault = 6028,
}

export enum StorageClass {
  UniformConstant = 0,
  Input = 1,
  Uniform = 2,
  Output = 3,
  Workgroup = 4,
  Private = 6,
  Function = 7,
  PushConstant = 9,
  Image = 11,
  StorageBuffer = 12,
  PhysicalStorageBuffer = 5349,
}

export enum Decoration {
  SpecId = 1,
  Block = 2,
  BufferBlock = 3,
  RowMajor = 4,
  ArrayStride = 6,
  MatrixStride = 7,
  BuiltIn = 11,
  NoPerspective = 13,
  Flat = 14,
  Patch = 15,
  Centroid = 16,
  Sample = 17,
  Aliased = 20,
  Stream = 29,
  Location = 30,
  Component = 31,
  Index = 32,
  Binding = 33,
  DescriptorSet = 34,
  Offset = 35,
  XfbBuffer = 36,
  XfbStride = 37,
  FPRoundingMode = 39,
  FPFastMathMode = 40,
  NoContraction = 42,
}

export enum BuiltIn {
  Position = 0,
  PointSize = 1,
  ClipDistance = 3,
  CullDistance = 4,
  PrimitiveId = 7,
  InvocationId = 8,
  Layer = 9,
  ViewportIndex = 10,
  TessLevelOuter = 11,
  TessLevelInner = 12,
  TessCoord = 13,
  PatchVertices = 14,
  FragCoord = 15,
  PointCoord = 16,
  FrontFacing = 17,
  SampleId = 18,
  SamplePosition = 19,
  SampleMask = 20,
  FragDepth = 22,
  HelperInvocation = 23,
  NumWorkgroups = 24,
  WorkgroupSize = 25,
  WorkgroupId = 26,
  LocalInvocationId = 27,
  GlobalInvocationId = 28,
  LocalInvocationIndex = 29,
  SubgroupSize = 36,
  NumSubgroups = 38,
  SubgroupId = 40,
  SubgroupLocalInvocationId = 41,
  VertexIndex = 42,
  InstanceIndex = 43,
  SubgroupEqMask = 4416,
  SubgroupGeMask = 4417,
  SubgroupGtMask = 4418,
  SubgroupLeMask = 4419,
  SubgroupLtMask = 4420,
  BaseVertex = 4424,
  BaseInstance = 4425,
  DrawIndex = 4426,
  DeviceIndex = 4438,
  ViewIndex = 4440,
  FragStencilRef = 5014,
}

export enum Dim {
  D1,
  D2,
  D3,
  Cube,
  Rect,
  Buffer,
  SubpassData,
}

export enum ImageOperand {
  Bias = 0x1,
  Lod = 0x2,
  Grad = 0x4,
  ConstOffset = 0x8,
  Offset = 0x10,
  ConstOffsets = 0x20,
  Sample = 0x40,
  MinLod = 0x80,
  SignExtend = 0x1000,
  ZeroExtend = 0x2000,
}

export enum Scope {
  CrossDevice,
  Device,
  Workgroup,
  Subgroup,
  Invocation,
  QueueFamily,
}

export enum MemorySemantics {
  /** Acquire, Release, AcquireRelease and SequentiallyConsistent. */
  AnyOrder = 0x1e,
  UniformMemory = 0x40,
  ImageMemory = 0x800,
}

export enum FastMath {
  NotNaN = 0x1,
  NoSignedZeros = 0x4,
  AllowContract = 0x10000,
}

export enum MemoryOperand {
  Volatile = 0x1,
}

export enum GroupOperation {
  Reduce,
  InclusiveScan,
  ExclusiveScan,
  ClusteredReduce,
}

/** Instructions of NonSemantic.Shader.DebugInfo.100. */
export enum DebugInfo {
  Line = 103,
  NoLine = 104,
}
