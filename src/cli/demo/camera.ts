export type Vector = [x: number, y: number, z: number];

const scale = (vector: Vector, factor: number): Vector => vector.map((v) => v * factor) as Vector;
const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const normalize = (vector: Vector): Vector => scale(vector, 1 / Math.hypot(...vector));

function cross([ax, ay, az]: Vector, [bx, by, bz]: Vector): Vector {
  return [ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx];
}

/** The axes of clip space for a view along `direction`. The world has y up and z ahead. */
function axesOf(direction: Vector): [right: Vector, down: Vector, forward: Vector] {
  const forward = normalize(direction);
  const right = normalize(cross([0, 1, 0], forward));
  return [right, cross(right, forward), forward];
}

const rowFrom =
  (origin: Vector) =>
  (axis: Vector, offset = 0): number[] => [...axis, offset - dot(axis, origin)];

/** A row-major view and projection with no far plane. */
export function perspective(
  eye: Vector,
  direction: Vector,
  zoom: number,
  aspect: number,
): number[] {
  const near = 0.5;
  const [right, down, forward] = axesOf(direction);
  const row = rowFrom(eye);
  const rows = [row(scale(right, zoom / aspect)), row(scale(down, zoom)), row(forward, -near)];
  return [...rows.flat(), ...row(forward)];
}

/** A row-major parallel projection of the cube that reaches `radius` from `centre`. */
export function orthographic(centre: Vector, direction: Vector, radius: number): number[] {
  const [right, down, forward] = axesOf(direction).map((axis) => scale(axis, 1 / radius));
  const row = rowFrom(centre);
  return [...row(right), ...row(down), ...row(scale(forward, 0.5), 0.5), 0, 0, 0, 1];
}
