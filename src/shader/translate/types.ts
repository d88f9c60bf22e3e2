import { Type } from '../../ir/types.ts';
import { ShaderError } from '../error.ts';
import { checkLimit } from '../limits.ts';
import { type Dim, StorageClass } from '../spirv/enums.ts';

export type TypeKind =
  | 'void'
  | 'bool'
  | 'int'
  | 'float'
  | 'vector'
  | 'matrix'
  | 'array'
  | 'struct'
  | 'pointer'
  | 'image'
  | 'sampler'
  | 'sampledImage';

export interface ImageTraits {
  readonly dim: Dim;
  readonly arrayed: boolean;
  readonly multisampled: boolean;
  readonly sampledType: SpirvType;
}

/** How the matrices within a struct's member lie in memory. A stride of zero means tightly. */
export interface MatrixLayout {
  readonly stride: number;
  readonly rowMajor: boolean;
}

export const TIGHT_MATRICES: MatrixLayout = { stride: 0, rowMajor: false };

export interface Member {
  readonly type: SpirvType;
  readonly offset: number;
  readonly firstLeaf: number;
  readonly matrices: MatrixLayout;
}

/**
 * A value is held as its leaves, a flat list of scalars. Integers of under 32 bits are held
 * zero-extended, and half floats as F32. A logical pointer's leaves are a Region, and an image's or
 * a sampler's are a handle.
 */
export class SpirvType {
  /** The bits of a scalar. */
  width = 32;
  signed = false;
  /** The elements of a vector, matrix or array; zero for a runtime array. */
  length = 0;
  members: readonly Member[] = [];
  storage = StorageClass.Function;
  image: ImageTraits | undefined;
  leafCount = 0;
  /** In memory. Without an explicit layout, scalars are aligned to their size. */
  size = 0;
  alignment = 1;
  /** Between the elements of an array, or those that a pointer steps over. */
  stride = 0;
  hasWideLeaves = false;
  private ownLeaves: readonly Type[] | undefined;

  constructor(
    readonly id: number,
    readonly kind: TypeKind,
    /** Late, since a pointer may name a type that holds it. */
    private readonly findElement?: () => SpirvType,
  ) {}

  /** What a vector, matrix or array holds, or what a pointer points to. */
  get element(): SpirvType {
    if (!this.findElement) throw new ShaderError(`type %${this.id} has no elements`);
    return this.findElement();
  }

  /** The component of a vector or a matrix, or else the type itself. */
  get scalar(): SpirvType {
    return this.kind === 'vector' || this.kind === 'matrix' ? this.element.scalar : this;
  }

  get isSequence(): boolean {
    return this.kind === 'vector' || this.kind === 'matrix' || this.kind === 'array';
  }

  get isPhysicalPointer(): boolean {
    return this.kind === 'pointer' && this.storage === StorageClass.PhysicalStorageBuffer;
  }

  get leaves(): readonly Type[] {
    if (this.ownLeaves) return this.ownLeaves;
    checkLimit('scalars in a value', this.leafCount);
    if (this.kind === 'struct') {
      this.ownLeaves = this.members.flatMap((member) => member.type.leaves);
    } else {
      const each = this.leafCount > 0 ? this.element.leaves : [];
      this.ownLeaves = Array.from({ length: this.leafCount }, (_, i) => each[i % each.length]);
    }
    return this.ownLeaves;
  }

  /** For a type that is not a composite. */
  heldAs(leaves: readonly Type[], bytes: number): this {
    this.ownLeaves = leaves;
    this.leafCount = leaves.length;
    this.size = bytes;
    this.alignment = Math.max(bytes, 1);
    this.hasWideLeaves = leaves.includes(Type.I64) || leaves.includes(Type.F64);
    return this;
  }

  member(index: number): Member {
    const member = this.members[index];
    if (!member) throw new ShaderError(`type %${this.id} has no member ${index}`);
    return member;
  }

  /** The type and first leaf of a composite's part. */
  part(index: number): [type: SpirvType, firstLeaf: number] {
    if (this.kind === 'struct') return [this.member(index).type, this.member(index).firstLeaf];
    if (!this.isSequence || index >= this.length) {
      throw new ShaderError(`type %${this.id} has no element ${index}`);
    }
    return [this.element, index * this.element.leafCount];
  }
}
