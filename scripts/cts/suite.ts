// How a deqp-vk binary is started.
import { createHash } from 'node:crypto';
import { existsSync, realpathSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';

export const PACKAGE = 'dEQP-VK';

/**
 * The top-level groups of vulkan-cts-1.4.1.3, but for graphicsfuzz. The binary cannot name them
 * without building every case, which takes minutes.
 */
export const GROUPS = `
  api binding_model clipping compute conditional_rendering depth descriptor_indexing device_group
  dgc draw drm_format_modifiers dynamic_rendering dynamic_state fragment_operations
  fragment_shader_interlock fragment_shading_barycentric fragment_shading_rate geometry glsl image
  imageless_framebuffer info memory memory_model mesh_shader multiview pipeline protected_memory
  query_pool rasterization ray_query ray_tracing_pipeline reconvergence renderpass renderpass2
  robustness shader_object sparse_resources spirv_assembly ssbo subgroups synchronization
  synchronization2 tessellation texture transform_feedback ubo video wsi ycbcr`
  .trim()
  .split(/\s+/);

export const groupOf = (caseName: string): string => caseName.split('.')[1];

export interface Suite {
  binary: string;
  /** Holds what is worth keeping between runs of this very binary. */
  cacheFolder: string;
}

export function openSuite(path: string): Suite {
  if (!existsSync(path)) throw new Error(`There is no deqp-vk binary at ${path}`);
  const binary = realpathSync(path);
  const { size, mtimeMs } = statSync(binary);
  const key = createHash('sha256').update(`${binary} ${size} ${mtimeMs}`).digest('hex');
  const cacheHome = process.env.XDG_CACHE_HOME || join(homedir(), '.cache');
  return { binary, cacheFolder: join(cacheHome, 'scoria-cts', key.slice(0, 16)) };
}

/** Arguments that let the binary run from any folder, and keep it from writing a log. */
export function commonArguments(suite: Suite): string[] {
  return [
    `--deqp-archive-dir=${dirname(suite.binary)}`,
    '--deqp-log-filename=/dev/null',
    '--deqp-log-images=disable',
    '--deqp-log-shader-sources=disable',
    '--deqp-log-decompiled-spirv=disable',
    '--deqp-log-flush=disable',
    '--deqp-duplicate-case-name-check=disable',
  ];
}
