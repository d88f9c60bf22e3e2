// What the tables in this folder are made of.
import type { deviceExtensionRevisions } from '../../../abi/generated/vulkan.ts';
import type { ChainedStructClass, Struct, StructClass } from '../../../abi/struct.ts';

/** The supported members of a struct of features. */
export interface FeatureGroup {
  readonly struct: StructClass;
  readonly names: readonly string[];
}

export interface Extension {
  readonly features?: FeatureGroup;
  /** Filled in from the values in ../properties.ts. */
  readonly properties?: readonly ChainedStructClass[];
}

export function features<T extends Struct>(
  struct: StructClass<T>,
  ...names: (keyof T & string)[]
): FeatureGroup {
  return { struct, names };
}

export type ExtensionName = keyof typeof deviceExtensionRevisions;
export type Extensions = Partial<Record<ExtensionName, Extension>>;
