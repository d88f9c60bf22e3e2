/** The options of `scoria run`. A relative path is resolved against the working folder. */
export interface Options {
  /** How many threads share a job. By default, the usable CPUs. */
  threads?: number;
  /** In seconds. A submission that runs longer gives VK_ERROR_DEVICE_LOST. */
  timeout?: number;
  /** The folder where compiled code is kept between runs, or "off". */
  cache?: string;
  /** The driver's own debugging output, as a comma-separated list. */
  debug?: string;
  /** The folder for presented frames, as PNG. */
  capture?: string;
  /** The frames to capture. As in 10, "1-5" or "3,7". */
  frames?: number | string;
  /** Ends the program after the last of `frames`. It is on when they are given. */
  captureExit?: boolean;
  /** Reports shaders' accesses out of bounds, and unwritten descriptors. */
  check?: boolean;
  /** The file for a Chrome trace. */
  trace?: string;
  /** The folder for each pipeline's IR and machine code. */
  dump?: string;
  /** Routes OpenGL through Zink. */
  gl?: boolean;
}

/** The absolute path of the driver's manifest. Importing the module builds a missing driver. */
export const manifestPath: string;

/**
 * The variables to add to an environment so that Scoria is its only Vulkan driver. Throws on a
 * wrong option.
 *
 * @example Object.assign(process.env, environment({ threads: 2 }));
 */
export function environment(options?: Options): Record<string, string>;
