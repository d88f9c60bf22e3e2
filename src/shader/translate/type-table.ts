import { Type } from '../../ir/types.ts';
import { ShaderError } from '../error.ts';
import { checkLimit } from '../limits.ts';
import { Capability, Decoration, StorageClass } from '../spirv/enums.ts';
import type { Instruction } from '../spirv/instruction.ts';
import type { SpirvModule } from '../spirv/module.ts';
import { Spv } from '../spirv/opcodes.ts';
import { type Member, SpirvType, type TypeKind } from './types.ts';

const HANDLE = [Type.I32, Type.I32];
const REGION = [Type.I64, Type.I32, Type.I32];

function alignUp(value: number, alignment: number): number {
  return Math.ceil(value / alignment) * alignment;
}

/** Makes each type when it is first needed. */
export class TypeTable {
  private readonly types = new Map<number, SpirvType>();
  private depth = 0;

  constructor(
    private readonly module: SpirvModule,
    private readonly integerConstant: (id: number) => number,
  ) {}

  get(id: number): SpirvType {
    let type = this.types.get(id);
    if (type) return type;
    const instruction = this.module.globals.get(id);
    if (!instruction) throw new ShaderError(`%${id} is not a type`);
    try {
      checkLimit('nesting depth', ++this.depth);
      type = this.make(id, instruction);
      this.depth--;
    } catch (error) {
      throw instruction.blame(error);
    }
    this.types.set(id, type);
    return type;
  }

  private make(id: number, instruction: Instruction): SpirvType {
    switch (instruction.opcode) {
      case Spv.TypeVoid:
        return new SpirvType(id, 'void').heldAs([], 0);
      case Spv.TypeBool:
        return new SpirvType(id, 'bool').heldAs([Type.Bool], 4);
      case Spv.TypeInt:
      case Spv.TypeFloat:
        return this.number(id, instruction);
      case Spv.TypeVector:
        return this.smallSequence(id, 'vector', instruction, ['bool', 'int', 'float']);
      case Spv.TypeMatrix:
        return this.smallSequence(id, 'matrix', instruction, ['vector']);
      case Spv.TypeArray: {
        const length = this.integerConstant(instruction.word(2));
        if (length <= 0) throw new ShaderError(`the length is ${length}`);
        return this.sequence(id, 'array', this.get(instruction.word(1)), length);
      }
      case Spv.TypeRuntimeArray:
        return this.sequence(id, 'array', this.get(instruction.word(1)), 0);
      case Spv.TypeStruct:
        return this.struct(id, instruction.wordsFrom(1));
      case Spv.TypePointer:
        return this.pointer(id, instruction);
      case Spv.TypeSampler:
        return new SpirvType(id, 'sampler').heldAs(HANDLE, 0);
      case Spv.TypeImage: {
        const type = new SpirvType(id, 'image').heldAs(HANDLE, 0);
        type.image = {
          sampledType: this.get(instruction.word(1)),
          dim: instruction.word(2),
          arrayed: instruction.word(4) !== 0,
          multisampled: instruction.word(5) !== 0,
        };
        return type;
      }
      case Spv.TypeSampledImage: {
        const type = new SpirvType(id, 'sampledImage').heldAs([...HANDLE, ...HANDLE], 0);
        type.image = this.get(instruction.word(1)).image;
        return type;
      }
      default:
        throw new ShaderError('it is used as the type of a value');
    }
  }

  private number(id: number, instruction: Instruction): SpirvType {
    const isInteger = instruction.opcode === Spv.TypeInt;
    const width = instruction.word(1);
    if (![16, 32, 64].includes(width) && !(isInteger && width === 8)) {
      throw new ShaderError(`a width of ${width} bits is not supported`);
    }
    if (!isInteger && instruction.count > 2) throw new ShaderError('the encoding is not supported');
    const [narrow, wide] = isInteger ? [Type.I32, Type.I64] : [Type.F32, Type.F64];
    const type = new SpirvType(id, isInteger ? 'int' : 'float');
    type.width = width;
    type.signed = isInteger && instruction.word(2) !== 0;
    return type.heldAs([width === 64 ? wide : narrow], width / 8);
  }

  private smallSequence(
    id: number,
    kind: TypeKind,
    instruction: Instruction,
    elementKinds: readonly TypeKind[],
  ): SpirvType {
    const element = this.get(instruction.word(1));
    const length = instruction.word(2);
    if (length < 2 || length > 4 || !elementKinds.includes(element.kind)) {
      throw new ShaderError(`a ${kind} cannot hold ${length} of type ${element.kind}`);
    }
    return this.sequence(id, kind, element, length);
  }

  private sequence(id: number, kind: TypeKind, element: SpirvType, length: number): SpirvType {
    const type = new SpirvType(id, kind, () => element);
    type.length = length;
    type.leafCount = length * element.leafCount;
    type.hasWideLeaves = element.hasWideLeaves;
    type.alignment = element.alignment;
    type.stride = this.module.decorations.of(id).get(Decoration.ArrayStride) ?? element.size;
    type.size = length * type.stride;
    return type;
  }

  private struct(id: number, memberIds: readonly number[]): SpirvType {
    const struct = new SpirvType(id, 'struct');
    struct.members = memberIds.map((memberId, index): Member => {
      const type = this.get(memberId);
      const decorations = this.module.decorations.of(id, index);
      const offset = decorations.get(Decoration.Offset) ?? alignUp(struct.size, type.alignment);
      const stride = decorations.get(Decoration.MatrixStride) ?? 0;
      const matrices = { stride, rowMajor: decorations.has(Decoration.RowMajor) };
      const firstLeaf = struct.leafCount;
      // A matrix with a stride of its own has at most four rows or columns of that size.
      const size = type.kind === 'matrix' && stride > 0 ? 4 * stride : type.size;
      struct.size = Math.max(struct.size, offset + size);
      struct.alignment = Math.max(struct.alignment, type.alignment);
      struct.leafCount += type.leafCount;
      struct.hasWideLeaves ||= type.hasWideLeaves;
      return { type, offset, firstLeaf, matrices };
    });
    struct.size = alignUp(struct.size, struct.alignment);
    return struct;
  }

  private pointer(id: number, instruction: Instruction): SpirvType {
    const pointee = instruction.word(2);
    const type = new SpirvType(id, 'pointer', () => this.get(pointee));
    type.storage = instruction.word(1);
    const { capabilities, decorations } = this.module;
    const isLaidOut =
      type.storage !== StorageClass.Workgroup ||
      capabilities.has(Capability.WorkgroupMemoryExplicitLayout);
    if (isLaidOut) type.stride = decorations.of(id).get(Decoration.ArrayStride) ?? 0;
    return type.heldAs(type.isPhysicalPointer ? [Type.I64] : REGION, 8);
  }
}
