import { expect, test } from 'vitest';
import { Encoder, MEMORY } from '../../src/x64/emit/encoder.ts';
import { type Form, Shape, Trait } from '../../src/x64/form.ts';
import { General } from '../../src/x64/general-forms.ts';
import { Condition, Register } from '../../src/x64/registers.ts';
import { packedForms, Vector } from '../../src/x64/vector-forms.ts';
import { disassemble } from './support/disassemble.ts';
import { Random } from '../support/random.ts';

const LEGACY_NAMES = ['ax', 'cx', 'dx', 'bx', 'sp', 'bp', 'si', 'di'];
const IMMEDIATE = 0x23;

const forms = [...Object.values(General), ...Object.values(Vector), ...Object.values(packedForms)]
  .flatMap((form) => (form.wide === form ? [form] : [form, form.wide]))
  .filter((form) => form !== General.fence);

/** Those that name a register in vvvv. */
const THREE_OPERANDS =
  /^(andn|s..x|blsr|vp?(add|sub|mul|div|min|max|cmp|and|or|xor|avg|madd|ack|unpck|blend|shuf[bp]|ermilps|ermps|erm2|insert|s[lr][la]|maskmov|gather|fn?m|cvtsi))/;

/** Every register becomes `#` and its number, whatever its size. */
function normalize(text: string) {
  const number = (name: string) =>
    LEGACY_NAMES.findIndex((legacy) => name.includes(legacy) || name === `${legacy[0]}l`);
  return text
    .replace(/^(lock |rex |rex\.\w+ )+/, '')
    .replace(/\b(?:r|[xy]mm)(\d+)[dwb]?\b/g, '#$1')
    .replace(/\b([er]?([abcd]x|[sb]p|[sd]i)l?|[abcd]l)\b/g, (name) => `#${number(name)}`);
}

function signedHex(value: number) {
  return `${value < 0 ? '-' : '+'}0x${Math.abs(value).toString(16)}`;
}

function randomAddress(encoder: Encoder, random: Random, needsIndex: boolean) {
  const base = random.below(16);
  const index =
    needsIndex || random.chance(0.5) ? random.pick([0, 3, 5, 9, 12, 13]) : Register.None;
  const shift = random.below(4);
  const offset = random.pick([0, 1, 127, 128, -128, -129, 0x12345678]);
  encoder.setAddress(base, offset, index, shift);
  const scaled = index === Register.None ? '' : `+#${index}*${1 << shift}`;
  return `[#${base}${scaled}${offset === 0 && base % 8 !== Register.Rbp ? '' : signedHex(offset)}]`;
}

function allowsRegister(form: Form) {
  return (
    form.shape !== Shape.Gather &&
    !(form.traits & Trait.Lock) &&
    !/^(lea|prefetch|vpmaskmov|vmovnt|vmovs)/.test(form.name)
  );
}

/** Encodes the form, and gives the mnemonic and the operands that it should have. */
function encodeSample(encoder: Encoder, random: Random, form: Form) {
  const [reg, vvvv, rm] = [
    1 + random.below(3) * 7,
    2 + random.below(2) * 8,
    random.pick([0, 5, 6, 12, 13]),
  ];
  const inMemory =
    !(form.traits & Trait.RegisterOnly) && (!allowsRegister(form) || random.chance(0.5));
  const usesV = THREE_OPERANDS.test(form.name) && form.name !== 'vpshufd';
  const operands = [
    inMemory ? randomAddress(encoder, random, form.shape === Shape.Gather) : `#${rm}`,
  ];
  if (form.digit < 0) operands.push(`#${reg}`);
  if (usesV) operands.push(`#${vvvv}`);
  const isConditional = (form.traits & Trait.Conditional) !== 0;
  let imm =
    form.traits & (Trait.ImmShrinks | Trait.Imm32) ? random.pick([IMMEDIATE, 0x12345]) : IMMEDIATE;
  if (isConditional) imm = Condition.Less;
  if (form === Vector.blendByMask) operands.push(`#${(imm = 0x70) >> 4}`);
  else if (form.traits & (Trait.Imm8 | Trait.ImmShrinks | Trait.Imm32))
    operands.push(`0x${imm.toString(16)}`);
  encoder.encode(form, reg, usesV ? vvvv : 0, inMemory ? MEMORY : rm, imm);
  return `${form.name}${isConditional ? 'l' : ''} ${operands.sort()}`;
}

test('objdump reads every form as the instruction and the operands that were meant', () => {
  const random = new Random(1);
  const encoder = new Encoder(64);
  const meant = forms.flatMap((form) =>
    Array.from({ length: 24 }, () => encodeSample(encoder, random, form)),
  );
  const read = disassemble(encoder.bytes.subarray(0, encoder.length)).map(({ text }) => {
    const [mnemonic, operands = ''] = normalize(text).split(' ');
    return `${mnemonic} ${operands.split(',').sort()}`;
  });
  expect(read).toEqual(meant);
});

test('objdump reads operand order, sizes and immediates as they were meant', () => {
  const { Rax, Rsi, R9, Ymm0 } = Register;
  const encoder = new Encoder(64);
  encoder.moveImmediate(R9, -1, 0);
  encoder.moveImmediate(Rax, 1, 2);
  encoder.encode(General.sub.wide, R9, 0, Rsi, 0);
  encoder.encode(General.loadByte, Rax, 0, Rsi, 0);
  encoder.encode(General.shl, Rax, R9, Rsi, 0);
  encoder.encode(General.fence, 0, 0, 0, 0);
  encoder.encode(Vector.subFloat, Ymm0 + 1, Ymm0 + 9, Ymm0 + 15, 0);
  encoder.encode(Vector.extractHalf, Ymm0 + 1, 0, Ymm0 + 2, 1);
  expect(disassemble(encoder.bytes.subarray(0, encoder.length)).map(({ text }) => text)).toEqual([
    'mov r9d,0xffffffff',
    'movabs rax,0x200000001',
    'sub r9,rsi',
    'movzx eax,sil',
    'shlx eax,esi,r9d',
    'mfence',
    'vsubps ymm1,ymm9,ymm15',
    'vextractf128 xmm2,ymm1,0x1',
  ]);
});
