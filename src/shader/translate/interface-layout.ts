import { ShaderError } from '../error.ts';
import type { InputInfo } from '../interface.ts';
import { checkLimit } from '../limits.ts';
import type { Decorations, DecorationSet } from '../spirv/decorations.ts';
import { type BuiltIn, Decoration } from '../spirv/enums.ts';
import type { SpirvType } from './types.ts';

/** One scalar of an input or an output. A 64-bit one takes its slot and the next. */
export type InterfaceLeaf =
  | { readonly scalar: SpirvType; readonly info: InputInfo; readonly builtIn?: undefined }
  | {
      readonly scalar: SpirvType;
      readonly builtIn: BuiltIn;
      readonly component: number;
      readonly components: number;
    };

type Qualifiers = Omit<InputInfo, 'slot'>;

function qualify(outer: Qualifiers, decorations: DecorationSet): Qualifiers {
  let { interpolation, position } = outer;
  if (decorations.has(Decoration.NoPerspective)) interpolation = 'noPerspective';
  if (decorations.has(Decoration.Flat)) interpolation = 'flat';
  if (decorations.has(Decoration.Centroid)) position = 'centroid';
  if (decorations.has(Decoration.Sample)) position = 'sample';
  return { interpolation, position };
}

/** Assigns a slot or a built-in to each leaf of an interface variable. */
export function layOutInterface(
  decorations: Decorations,
  variable: number,
  root: SpirvType,
): InterfaceLeaf[] {
  checkLimit('interface components', root.leafCount);
  const leaves: InterfaceLeaf[] = [];
  let location = 0;

  const place = (type: SpirvType, component: number, qualifiers: Qualifiers): void => {
    if (type.leafCount === 0) return;
    if (type.kind === 'struct') {
      type.members.forEach((member, i) => {
        visit(member.type, decorations.of(type.id, i), qualifiers);
      });
    } else if (type.kind === 'array' || type.kind === 'matrix') {
      for (let i = 0; i < type.length; i++) place(type.element, component, qualifiers);
    } else {
      const { scalar } = type;
      if (scalar.kind !== 'int' && scalar.kind !== 'float' && !scalar.isPhysicalPointer) {
        throw new ShaderError(`a ${scalar.kind} cannot pass between stages`);
      }
      let slot = location * 4 + component;
      for (let i = 0; i < type.leafCount; i++, slot += scalar.hasWideLeaves ? 2 : 1) {
        leaves.push({ scalar, info: { slot, ...qualifiers } });
      }
      checkLimit('interface components', slot);
      location = Math.ceil(slot / 4);
    }
  };

  const visit = (type: SpirvType, own: DecorationSet, outer: Qualifiers): void => {
    const builtIn = own.get(Decoration.BuiltIn);
    if (builtIn === undefined) {
      location = own.get(Decoration.Location) ?? location;
      return place(type, own.get(Decoration.Component) ?? 0, qualify(outer, own));
    }
    const { scalar } = type.kind === 'array' ? type.element : type;
    for (let component = 0; component < type.leafCount; component++) {
      leaves.push({ scalar, builtIn, component, components: type.leafCount });
    }
  };

  visit(root, decorations.of(variable), { interpolation: 'smooth', position: 'center' });
  return leaves;
}
