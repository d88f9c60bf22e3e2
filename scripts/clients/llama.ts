// llama.cpp's Vulkan back end, against its CPU back end.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { run } from '../build/shell.ts';
import { relativeError } from './compare.ts';
import { npmPackages } from './install.ts';
import { outputPath, programPath, runOn, type Check } from './launch.ts';
import { tinyModel } from './tiny-model.ts';

const PACKAGES = [
  'node-llama-cpp',
  '@node-llama-cpp/linux-x64',
  '@node-llama-cpp/linux-x64-vulkan',
];
/** The back ends round activations differently: to 8 bits, or to half precision. */
const TOLERANCE = 0.05;

interface Output {
  gpuLayers: number;
  predictions: number[][];
}

const parse = (stdout: string): Output => JSON.parse(stdout.trim().split('\n').at(-1)!);

/** Log-probabilities differ from logits by a constant, which would hide errors. */
function centred(values: number[]): number[] {
  const mean = values.reduce((sum, value) => sum + value) / values.length;
  return values.map((value) => value - mean);
}

export const llama: Check = async (driver) => {
  const folder = npmPackages(
    'llama',
    PACKAGES.map((name) => `${name}@3.22.3`),
  );
  const model = outputPath('tiny.gguf');
  writeFileSync(model, tinyModel());
  const command = [process.execPath, programPath('predict.js'), folder, model];
  const actual = parse(
    await runOn(driver, [...command, 'vulkan'], { GGML_VK_VISIBLE_DEVICES: '0' }),
  );
  const expected = parse(run([...command, 'cpu']));

  assert.ok(actual.gpuLayers > 0, 'No layer went to the device');
  const logits = ({ predictions }: Output) => predictions.flatMap(centred);
  const error = relativeError(logits(actual), logits(expected));
  const verdict = `${logits(expected).length} logits are ${(error * 100).toFixed(1)}% off the CPU's`;
  assert.ok(error <= TOLERANCE, verdict);
  return verdict;
};
