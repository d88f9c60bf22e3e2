export const MAX_COLOR_ATTACHMENTS = 8;
export const MAX_VIEWPORTS = 16;
export const MAX_FRAMEBUFFER_SIZE = 16384;
export const MAX_POINT_SIZE = 256;
export const MAX_LINE_WIDTH = 64;

export const MAX_TESSELLATION_LEVEL = 64;
export const MAX_PATCH_SIZE = 32;
export const MAX_GEOMETRY_INVOCATIONS = 32;
export const MAX_GEOMETRY_VERTICES = 256;
export const MAX_STREAMS = 4;
export const MAX_FEEDBACK_BUFFERS = 4;
export const MAX_FEEDBACK_BYTES = 2 ** 32 - 4;

export const SUBPIXEL_BITS = 8;
export const SUBPIXELS = 1 << SUBPIXEL_BITS;

/**
 * Triangles are clipped this many pixels outside the largest framebuffer. With the tile's size, it
 * bounds how far an edge function moves within a tile, which must stay below 2^30.
 */
export const GUARD_BAND = 2048;

/** A tile's coordinates must fit in a byte each. */
export const TILE_WIDTH_BITS = 7;
export const TILE_HEIGHT_BITS = 6;
export const TILE_WIDTH = 1 << TILE_WIDTH_BITS;
export const TILE_HEIGHT = 1 << TILE_HEIGHT_BITS;

/** The most primitives that one batch assembles. */
export const BATCH_PRIMITIVES = 256;
/** Six clipping planes make nine vertices of three. */
export const MAX_TRIANGLES_PER_PRIMITIVE = 7;

export const CACHE_LINE = 64;

/** A chunk marks its batches with one bit each. */
export const CHUNK_BATCHES = 32;
export const MAX_CHUNKS = 256;
