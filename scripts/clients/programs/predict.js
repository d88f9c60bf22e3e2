// Usage: predict.js <folder with node-llama-cpp> <model> <vulkan or cpu>
// Prints the log-probabilities of all tokens after a prompt, and after each of two more tokens.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

const [folder, modelPath, backEnd] = process.argv.slice(2);
const entry = join(folder, 'node_modules/node-llama-cpp/dist/index.js');
const { getLlama } = await import(pathToFileURL(entry));

const gpu = backEnd === 'vulkan' && 'vulkan';
const llama = await getLlama({ gpu, build: 'never', skipDownload: true, maxThreads: 1 });
const model = await llama.loadModel({ modelPath, gpuLayers: gpu ? 'max' : 0 });
const context = await model.createContext({ contextSize: 256 });
const sequence = context.getSequence();

// A batch is multiplied by other shaders than a single token is.
const prompt = Array.from({ length: 24 }, (_, index) => 40 + 7 * index);
const predictions = [];
for (const tokens of [prompt, [100], [200]]) {
  const options = { temperature: 1, topK: 0, topP: 1, minP: 0 };
  const last = [tokens.at(-1), { generateNext: { probabilities: true, options } }];
  const outputs = await sequence.controlledEvaluate([...tokens.slice(0, -1), last]);
  const byToken = [...outputs.at(-1).next.probabilities].sort(([a], [b]) => a - b);
  predictions.push(byToken.map(([, probability]) => Math.log(probability)));
}
console.log(JSON.stringify({ gpuLayers: model.gpuLayers, predictions }));
await llama.dispose();
