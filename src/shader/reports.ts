// What a running shader can tell the driver: the text of a debugPrintfEXT, or a fault.

export interface ReportSite {
  readonly kind: 'print' | 'fault';
  /** The word at which its instruction starts. Inlining may make several sites of one. */
  readonly position: number;
  /** How many 32-bit words the code passes. */
  readonly wordCount: number;
  message(words: Int32Array): string;
}

/** The accesses that are faults. Those that a robustness feature defines are not. */
export interface Checks {
  readonly buffers: boolean;
  readonly images: boolean;
  readonly descriptors: boolean;
}

export interface Listener {
  /** Absent unless faults are looked for. */
  readonly checks?: Checks;
  /** Gives the id of the worker callback that takes the address of a site's words. */
  register(site: ReportSite): number;
}
