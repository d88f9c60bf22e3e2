/** How many lanes a vector has. */
export const LANES = 8;

const VECTOR = 8;

/** A value is one number or a vector of LANES numbers. Addresses are I64. */
export enum Type {
  Void = 0,
  Bool = 1,
  I32 = 2,
  I64 = 3,
  F32 = 4,
  F64 = 5,
  Mask = 9,
  VI32 = 10,
  VI64 = 11,
  VF32 = 12,
  VF64 = 13,
}

export function isVector(type: Type): boolean {
  return (type & VECTOR) !== 0;
}

export function scalarOf(type: Type): Type {
  return type & ~VECTOR;
}

export function vectorOf(type: Type): Type {
  return type | VECTOR;
}

/** `element`, as a vector if `shape` is one. */
export function shapedLike(shape: Type, element: Type): Type {
  return scalarOf(element) | (shape & VECTOR);
}

export function isFloat(type: Type): boolean {
  return scalarOf(type) >= Type.F32;
}

export function isWide(type: Type): boolean {
  const element = scalarOf(type);
  return element === Type.I64 || element === Type.F64;
}

/** The size of one lane in memory. */
export function elementBytes(type: Type): number {
  return isWide(type) ? 8 : 4;
}
