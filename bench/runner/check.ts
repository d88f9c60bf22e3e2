/** How the client says that a result is to be compared. */
export interface Check {
  type: 'u32' | 'f32' | 'rgba8';
  /** The largest difference that still agrees; for f32, a share of the largest value. */
  tolerance: number;
  /** The share of values that may disagree. */
  outliers: number;
}

const arrayTypes = { u32: Uint32Array, f32: Float32Array, rgba8: Uint8Array };

function valuesOf(bytes: Uint8Array, type: Check['type']): ArrayLike<number> {
  return new arrayTypes[type](bytes.slice().buffer);
}

function largestMagnitude(values: ArrayLike<number>): number {
  let largest = 0;
  for (let i = 0; i < values.length; i++) largest = Math.max(largest, Math.abs(values[i]));
  return largest;
}

/** Says how `result` differs from `reference`, or nothing when they agree. */
export function disagreement(
  result: Uint8Array,
  reference: Uint8Array,
  check: Check,
): string | undefined {
  if (result.length !== reference.length) {
    return `the result has ${result.length} bytes instead of ${reference.length}`;
  }
  const actual = valuesOf(result, check.type);
  const expected = valuesOf(reference, check.type);
  const limit = check.tolerance * (check.type === 'f32' ? largestMagnitude(expected) : 1);

  let wrong = 0;
  let first = 0;
  for (let i = 0; i < expected.length; i++) {
    if (Math.abs(actual[i] - expected[i]) <= limit) continue;
    if (wrong++ === 0) first = i;
  }
  if (wrong <= check.outliers * expected.length) return undefined;
  return (
    `${wrong} of ${expected.length} values differ by more than ${limit}; ` +
    `value ${first} is ${actual[first]} instead of ${expected[first]}`
  );
}
