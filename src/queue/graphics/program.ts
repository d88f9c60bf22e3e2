import type { VkFormat } from '../../abi/generated/vulkan.ts';
import type { ProgramLayout } from '../../kernels/graphics/layouts.ts';
import type { Shader, Stage } from '../../shader/interface.ts';
import type { CodeState } from './draw-state.ts';
import type { StageCompiler } from './stage-compiler.ts';

export type ShaderSet = Partial<Record<Stage, Shader>>;
export type ShaderStages = ShaderSet & { readonly vertex: Shader };

/** What a draw's routines need to know of its pass. */
export interface PassFormats {
  readonly colors: readonly (VkFormat | null)[];
  /** The shader output that each colour attachment takes, where that is not its own index. */
  readonly locations: readonly number[];
  readonly depth: VkFormat | null;
  readonly stencil: boolean;
  /** Zero without attachments. */
  readonly samples: number;
}

/** What a draw's routines depend on besides its shaders and state. */
export interface DrawContext {
  readonly formats: PassFormats;
  readonly indexBytes: number;
  readonly countsSamples: boolean;
  readonly countsInvocations: boolean;
  readonly countsPrimitives: boolean;
  readonly feedsBack: boolean;
}

export interface ProgramRequest {
  readonly shaders: ShaderStages;
  readonly state: CodeState;
  readonly context: DrawContext;
  readonly compiler: StageCompiler;
  readonly robustVertices: boolean;
}

export type ProgramFields = Partial<
  Record<keyof typeof ProgramLayout.offset, number | readonly number[]>
>;

/** What a draw's fragments do. */
export enum Footprint {
  /** More than change their own colours, so they must run even where nobody sees them. */
  Lasting,
  Colors,
  /** Replace every colour that they cover, and nothing else. */
  Opaque,
}

/** The routines of a draw, and what they expect of its records. */
export interface Program {
  readonly fields: ProgramFields;
  /** With tessellation, the program that comes first, and makes patches for the other. */
  readonly patchFields: ProgramFields | null;
  /** The vertex bindings that it reads. */
  readonly bindings: readonly number[];
  readonly negativeDepth: boolean;
  readonly footprint: Footprint;
}
