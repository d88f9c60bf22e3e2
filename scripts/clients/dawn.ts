// WebGPU through Dawn, inside Node.
import assert from 'node:assert/strict';
import { npmPackages } from './install.ts';
import { programPath, runOn, type Check } from './launch.ts';

export const dawn: Check = async (driver) => {
  const folder = npmPackages('dawn', ['webgpu@0.6.2']);
  const command = [process.execPath, programPath('webgpu.js'), folder];
  const { adapter, compatibility, sums, pixels } = JSON.parse(await runOn(driver, command));

  assert.equal(compatibility, false, 'The adapter is not of the core level');
  const sumOfSquares = (count: number) => ((count - 1) * count * (2 * count - 1)) / 6;
  const groupSum = (group: number) => sumOfSquares(64 * group + 64) - sumOfSquares(64 * group);
  assert.deepEqual(sums, [0, 1, 2, 3].map(groupSum));
  // The texture's four texels, one in each quarter. The far white layer is hidden.
  assert.deepEqual(pixels, [
    [255, 0, 0, 255],
    [0, 255, 0, 255],
    [0, 0, 255, 255],
    [51, 102, 153, 255],
  ]);
  return `the core-level adapter "${adapter}" computes and renders right`;
};
