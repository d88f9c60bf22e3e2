import type { Builder } from '../../ir/builder.ts';
import type { Node } from '../../ir/node.ts';
import { Type } from '../../ir/types.ts';
import { type Axis, tapOf } from './addressing.ts';

const SIGN = 0x80000000;

/** Where a direction meets the cube. */
export class CubeProjection {
  readonly face: Node;
  /** Within the face, in [0, 1]. */
  readonly coordinates: Node[];
  private readonly isZ: Node;
  private readonly isY: Node;
  private readonly majorSign: Node;
  private readonly inverseMajor: Node;
  /** Within the face, in [-1, 1]. */
  private readonly centred: Node[];

  constructor(
    private readonly b: Builder,
    direction: readonly Node[],
  ) {
    const [x, y, z] = direction.map((component) => b.splat(component));
    const [absX, absY, absZ] = [x, y, z].map((component) => b.abs(component));
    this.isZ = b.ge(absZ, b.max(absX, absY));
    this.isY = b.andNot(b.ge(absY, absX), this.isZ);
    this.majorSign = b.and(b.asInt(this.choose(x, y, z)), SIGN);
    this.face = b.add(this.choose(b.i32(0), b.i32(2), b.i32(4)), b.shrU(this.majorSign, 31));

    const [s, t, major] = this.toFace([x, y, z]);
    this.inverseMajor = b.div(1, major);
    this.centred = [s, t].map((value) => b.mul(value, this.inverseMajor));
    this.coordinates = this.centred.map((value) => b.clamp(b.fma(value, 0.5, 0.5), 0, 1));
  }

  /** The derivative of `coordinates`, from that of the direction. */
  derivative(ofDirection: readonly Node[]): Node[] {
    const { b } = this;
    const [s, t, major] = this.toFace(ofDirection);
    const scale = b.mul(this.inverseMajor, 0.5);
    return [s, t].map((value, axis) =>
      b.mul(b.sub(value, b.mul(this.centred[axis], major)), scale),
    );
  }

  private choose(forX: Node, forY: Node, forZ: Node): Node {
    return this.b.select(this.isZ, forZ, this.b.select(this.isY, forY, forX));
  }

  /** A vector's components along the face's s and t axes, and out of it. */
  private toFace([x, y, z]: readonly Node[]): Node[] {
    const { b } = this;
    const signed = (value: Node): Node => b.asFloat(b.xor(b.asInt(value), this.majorSign));
    return [
      this.choose(signed(b.neg(z)), x, signed(x)),
      b.select(this.isY, signed(z), b.neg(y)),
      signed(this.choose(x, y, z)),
    ];
  }
}

/** Each face's s axis, t axis and normal, where ±1, ±2 and ±3 are ±x, ±y and ±z. */
const FACE_AXES = [
  [-3, -2, 1],
  [3, -2, -1],
  [1, 3, 2],
  [1, -3, -2],
  [1, -2, 3],
  [-1, -2, -3],
];

const ALONG_T = 8;
const FAR_SIDE = 16;
const REVERSED = 32;

/** The face beyond an edge, in the low three bits, and how the edge lies in that face. */
function crossing(face: number, axis: number, side: number): number {
  const axes = FACE_AXES[face];
  const outward = side ? axes[axis] : -axes[axis];
  const neighbour = FACE_AXES.findIndex((other) => other[2] === outward);
  const [s, t] = FACE_AXES[neighbour];
  const alongT = Math.abs(s) === Math.abs(axes[2]);
  const [across, along] = alongT ? [s, t] : [t, s];
  return (
    neighbour |
    (alongT ? ALONG_T : 0) |
    (across === axes[2] ? FAR_SIDE : 0) |
    (along === axes[1 - axis] ? 0 : REVERSED)
  );
}

/**
 * The x, y and face of one corner of a 2×2 footprint, whose axes have a border. A texel beyond two
 * edges does not exist, and one of the three that meet there stands in.
 */
export function crossEdges(
  b: Builder,
  face: Node,
  size: Node,
  axes: readonly Axis[],
  sides: readonly number[],
): Node[] {
  const [x, y] = axes.map((axis, index) => tapOf(axis, sides[index]));
  const [beyondX, beyondY] = axes.map((axis, index) => axis.outside![sides[index]]);
  const [overX, overY] = sides.map((side, axis) =>
    b.permute(
      b.lanes(Type.VI32, (lane) => crossing(lane % 6, axis, side)),
      face,
    ),
  );
  const edge = b.select(beyondX, overX, overY);
  const has = (flag: number): Node => b.eq(b.and(edge, flag), flag);
  const last = b.sub(size, 1);
  const place = b.select(beyondX, y, x);
  const along = b.select(has(REVERSED), b.sub(last, place), place);
  const across = b.select(has(FAR_SIDE), last, 0);
  const alongT = has(ALONG_T);
  const crossed = [
    b.select(alongT, across, along),
    b.select(alongT, along, across),
    b.and(edge, 7),
  ];
  const beyond = b.or(beyondX, beyondY);
  return [x, y, face].map((own, index) => b.select(beyond, crossed[index], own));
}
