// A small Llama model with random weights, as a GGUF file.
import { randomFloats } from './random.ts';

const [WIDTH, HIDDEN, HEADS, LAYERS] = [128, 256, 2, 2];
const ALIGNMENT = 32;
const VALUE_TYPES = { u32: 4, i32: 5, f32: 6, string: 8, array: 9 };
const TOKEN_TYPES = { unknown: 2, control: 3, byte: 6 };
/** For each weight format, its number and the bytes of a block's 32 quantized values. */
const QUANTIZED = { q4_0: { type: 2, bytes: 16 }, q8_0: { type: 8, bytes: 32 } };
/** Half-precision 2⁻⁵ and 2⁻⁹, which put the weights of either format within ±0.25. */
const BLOCK_SCALES = { q4_0: 0x2800, q8_0: 0x1800 };

interface Tensor {
  name: string;
  shape: number[];
  type: number;
  data: Buffer;
}

const u32 = (value: number) => Buffer.from(Uint32Array.of(value).buffer);
const u64 = (value: number) => Buffer.from(BigUint64Array.of(BigInt(value)).buffer);
const f32 = (value: number) => Buffer.from(Float32Array.of(value).buffer);
const string = (text: string) => Buffer.concat([u64(Buffer.byteLength(text)), Buffer.from(text)]);
const padded = (data: Buffer) =>
  Buffer.concat([data], Math.ceil(data.length / ALIGNMENT) * ALIGNMENT);

function field(key: string, type: keyof typeof VALUE_TYPES, value: Buffer | Buffer[]): Buffer {
  const typed = Array.isArray(value)
    ? [u32(VALUE_TYPES.array), u32(VALUE_TYPES[type]), u64(value.length), ...value]
    : [u32(VALUE_TYPES[type]), value];
  return Buffer.concat([string(key), ...typed]);
}

function floatTensor(name: string, shape: number[], centre = 0): Tensor {
  const count = shape.reduce((product, size) => product * size);
  const values = randomFloats(count, name).map((value) => centre + value / 4);
  return { name, shape, type: 0, data: Buffer.from(values.buffer) };
}

function quantizedTensor(name: string, shape: number[], format: keyof typeof QUANTIZED): Tensor {
  const { type, bytes } = QUANTIZED[format];
  const blockBytes = 2 + bytes;
  const noise = randomFloats(((shape[0] * shape[1]) / 32) * blockBytes, name);
  const data = Buffer.from(Int8Array.from(noise, (value) => value * 127).buffer);
  for (let at = 0; at < data.length; at += blockBytes) data.writeUInt16LE(BLOCK_SCALES[format], at);
  return { name, shape, type, data };
}

function layerTensors(layer: number): Tensor[] {
  const name = (part: string) => `blk.${layer}.${part}.weight`;
  return [
    ...['attn_norm', 'ffn_norm'].map((part) => floatTensor(name(part), [WIDTH], 0.5)),
    ...['attn_q', 'attn_k', 'attn_v'].map((part) => floatTensor(name(part), [WIDTH, WIDTH])),
    quantizedTensor(name('attn_output'), [WIDTH, WIDTH], 'q8_0'),
    quantizedTensor(name('ffn_gate'), [WIDTH, HIDDEN], 'q4_0'),
    quantizedTensor(name('ffn_up'), [WIDTH, HIDDEN], 'q8_0'),
    floatTensor(name('ffn_down'), [HIDDEN, WIDTH]),
  ];
}

export function tinyModel(): Buffer {
  const hex = (byte: number) => byte.toString(16).toUpperCase().padStart(2, '0');
  const byteTokens = Array.from({ length: 256 }, (_, byte) => `<0x${hex(byte)}>`);
  const tokens = ['<unk>', '<s>', '</s>', ...byteTokens];
  const { unknown, control, byte } = TOKEN_TYPES;
  const tokenTypes = [unknown, control, control, ...byteTokens.map(() => byte)];
  const fields = [
    field('general.architecture', 'string', string('llama')),
    field('llama.context_length', 'u32', u32(256)),
    field('llama.embedding_length', 'u32', u32(WIDTH)),
    field('llama.feed_forward_length', 'u32', u32(HIDDEN)),
    field('llama.block_count', 'u32', u32(LAYERS)),
    field('llama.attention.head_count', 'u32', u32(HEADS)),
    field('llama.attention.layer_norm_rms_epsilon', 'f32', f32(1e-5)),
    field('tokenizer.ggml.model', 'string', string('llama')),
    field('tokenizer.ggml.tokens', 'string', tokens.map(string)),
    field('tokenizer.ggml.token_type', 'i32', tokenTypes.map(u32)),
  ];
  const tensors = [
    floatTensor('token_embd.weight', [WIDTH, tokens.length]),
    floatTensor('output_norm.weight', [WIDTH], 1),
    floatTensor('output.weight', [WIDTH, tokens.length]),
    ...Array.from({ length: LAYERS }, (_, layer) => layerTensors(layer)).flat(),
  ];

  const header = [Buffer.from('GGUF'), u32(3), u64(tensors.length), u64(fields.length), ...fields];
  let offset = 0;
  for (const { name, shape, type, data } of tensors) {
    header.push(string(name), u32(shape.length), ...shape.map(u64), u32(type), u64(offset));
    offset += padded(data).length;
  }
  return Buffer.concat([Buffer.concat(header), ...tensors.map(({ data }) => data)].map(padded));
}
