import { ShaderError } from '../error.ts';
import { checkLimit } from '../limits.ts';
import { Decorations } from './decorations.ts';
import { type Capability, DebugInfo } from './enums.ts';
import { Instruction } from './instruction.ts';
import { Spv } from './opcodes.ts';

const MAGIC = 0x07230203;
const NEWEST_VERSION = 0x010600;
export const PRINTF_SET = 'NonSemantic.DebugPrintf';
const DEBUG_INFO_SET = 'NonSemantic.Shader.DebugInfo.100';
const HEADER_WORDS = 5;
const LOGICAL_ADDRESSING = 0;
const PHYSICAL_BUFFER_ADDRESSING = 5348;

export interface BasicBlock {
  readonly id: number;
  readonly phis: Instruction[];
  /** Without its phis, merge instruction and terminator. */
  readonly instructions: Instruction[];
  readonly merge: Instruction | undefined;
  readonly terminator: Instruction;
}

export interface SpirvFunction {
  readonly header: Instruction;
  readonly parameters: number[];
  /** The entry block is first. */
  readonly blocks: Map<number, BasicBlock>;
}

export interface EntryPoint {
  readonly model: number;
  readonly name: string;
  readonly functionId: number;
  readonly interfaceIds: readonly number[];
}

const TERMINATORS = new Set([
  Spv.Branch,
  Spv.BranchConditional,
  Spv.Switch,
  Spv.Kill,
  Spv.TerminateInvocation,
  Spv.Return,
  Spv.ReturnValue,
  Spv.Unreachable,
]);

/** What has no bearing on the code. */
const IGNORED = new Set([
  Spv.Nop,
  Spv.Source,
  Spv.SourceContinued,
  Spv.SourceExtension,
  Spv.Name,
  Spv.MemberName,
  Spv.ModuleProcessed,
  Spv.Extension,
  Spv.DecorationGroup,
  Spv.DecorateId,
  Spv.DecorateString,
  Spv.MemberDecorateString,
  Spv.TypeForwardPointer,
]);

type OpenBlock = { -readonly [Key in Exclude<keyof BasicBlock, 'terminator'>]: BasicBlock[Key] };

/** A module's instructions, sorted by kind. They are checked no further than that needs. */
export class SpirvModule {
  readonly bound: number;
  /** One that is not supported shows only when an instruction needs it. */
  readonly capabilities = new Set<Capability>();
  readonly entryPoints: EntryPoint[] = [];
  readonly executionModes: Instruction[] = [];
  readonly decorations = new Decorations();
  readonly instructionSets = new Map<number, string>();
  /** The types, constants and variables outside functions, by id. */
  readonly globals = new Map<number, Instruction>();
  /** Strings and debug information, by id. */
  readonly annotations = new Map<number, Instruction>();
  readonly functions = new Map<number, SpirvFunction>();
  private openFunction: SpirvFunction | undefined;
  private line: Instruction | undefined;
  private openBlock: OpenBlock | undefined;

  constructor(words: Uint32Array) {
    checkLimit('module size in bytes', words.byteLength);
    if (words.length < HEADER_WORDS || words[0] !== MAGIC) {
      throw new ShaderError('the code does not start with a SPIR-V header');
    }
    if (words[1] > NEWEST_VERSION) {
      const version = `${words[1] >>> 16}.${(words[1] >>> 8) & 0xff}`;
      throw new ShaderError(`SPIR-V ${version} is not supported; the newest is 1.6`);
    }
    this.bound = words[3];
    checkLimit('id bound', this.bound);
    for (let position = HEADER_WORDS; position < words.length;) {
      const instruction = new Instruction(words, position);
      position += instruction.count + 1;
      try {
        if (instruction.count < 0) throw new ShaderError('its length is zero');
        if (position > words.length) throw new ShaderError('the module ends inside it');
        this.read(instruction);
      } catch (error) {
        throw instruction.blame(error);
      }
    }
    if (this.openFunction) {
      throw this.openFunction.header.blame(new ShaderError('the module ends inside the function'));
    }
  }

  private read(instruction: Instruction): void {
    if (IGNORED.has(instruction.opcode) || this.readAnnotation(instruction)) return;
    instruction.line = this.line;
    if (!this.openFunction) this.readGlobal(instruction);
    else if (!this.openBlock) this.readBetweenBlocks(instruction, this.openFunction);
    else this.readInBlock(instruction, this.openFunction, this.openBlock);
  }

  /** Gives whether the instruction only describes the code. */
  private readAnnotation(instruction: Instruction): boolean {
    const { opcode } = instruction;
    if (opcode === Spv.String) {
      this.annotations.set(instruction.word(0), instruction);
    } else if (opcode === Spv.Line || opcode === Spv.NoLine) {
      this.line = opcode === Spv.Line ? instruction : undefined;
    } else if (opcode === Spv.ExtInst || opcode === Spv.ExtInstWithForwardRefsKHR) {
      const set = this.instructionSets.get(instruction.word(2)) ?? '';
      if (set !== DEBUG_INFO_SET)
        return set.startsWith('NonSemantic.') && !(set === PRINTF_SET && this.openBlock);
      if (instruction.word(3) === DebugInfo.Line) this.line = instruction;
      else if (instruction.word(3) === DebugInfo.NoLine) this.line = undefined;
      else this.annotations.set(instruction.word(1), instruction);
    } else {
      return false;
    }
    return true;
  }

  private readGlobal(instruction: Instruction): void {
    const { opcode } = instruction;
    switch (opcode) {
      case Spv.MemoryModel:
        if (![LOGICAL_ADDRESSING, PHYSICAL_BUFFER_ADDRESSING].includes(instruction.word(0))) {
          throw new ShaderError("the addressing model is not one of Vulkan's");
        }
        return;
      case Spv.Capability:
        this.capabilities.add(instruction.word(0));
        return;
      case Spv.ExtInstImport:
        this.instructionSets.set(instruction.word(0), instruction.string(1)[0]);
        return;
      case Spv.EntryPoint: {
        const [name, next] = instruction.string(2);
        const [model, functionId] = [instruction.word(0), instruction.word(1)];
        const interfaceIds = instruction.wordsFrom(next);
        this.entryPoints.push({ model, name, functionId, interfaceIds });
        return;
      }
      case Spv.ExecutionMode:
      case Spv.ExecutionModeId:
        instruction.word(1);
        this.executionModes.push(instruction);
        return;
      case Spv.Decorate:
      case Spv.MemberDecorate:
      case Spv.GroupDecorate:
      case Spv.GroupMemberDecorate:
        return this.decorations.read(instruction);
      case Spv.Function:
        this.openFunction = { header: instruction, parameters: [], blocks: new Map() };
        this.functions.set(instruction.word(1), this.openFunction);
        return;
    }
    const isType = opcode >= Spv.TypeVoid && opcode <= Spv.TypeFunction;
    const isConstant = Spv[opcode]?.includes('Constant');
    if (!isType && !isConstant && opcode !== Spv.Variable && opcode !== Spv.Undef) {
      throw new ShaderError('it is not supported outside a function');
    }
    this.globals.set(instruction.word(isType ? 0 : 1), instruction);
  }

  private readBetweenBlocks(instruction: Instruction, owner: SpirvFunction): void {
    if (instruction.opcode === Spv.FunctionParameter) {
      owner.parameters.push(instruction.word(1));
    } else if (instruction.opcode === Spv.Label) {
      this.openBlock = { id: instruction.word(0), phis: [], instructions: [], merge: undefined };
    } else if (instruction.opcode === Spv.FunctionEnd) {
      this.openFunction = undefined;
    } else {
      throw new ShaderError('it stands outside any block');
    }
  }

  private readInBlock(instruction: Instruction, owner: SpirvFunction, block: OpenBlock): void {
    const { opcode } = instruction;
    if (TERMINATORS.has(opcode)) {
      const { id, phis, instructions, merge } = block;
      owner.blocks.set(id, { id, phis, instructions, merge, terminator: instruction });
      this.openBlock = this.line = undefined;
    } else if (opcode === Spv.Label || opcode === Spv.FunctionEnd) {
      throw new ShaderError(`block %${block.id} has no terminator that is supported`);
    } else if (opcode === Spv.LoopMerge || opcode === Spv.SelectionMerge) {
      block.merge = instruction;
    } else {
      (opcode === Spv.Phi ? block.phis : block.instructions).push(instruction);
    }
  }
}
