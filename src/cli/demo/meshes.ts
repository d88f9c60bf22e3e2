// Plain shapes and where to put them. The vertex shaders give them their final form.

export interface Mesh {
  /** Three floats to a vertex. */
  positions: Float32Array;
  indices: Uint32Array;
}

type Surface = (u: number, v: number) => [x: number, y: number, z: number];

/** The surface that `at` gives for u and v from 0 to 1. */
function grid(columns: number, rows: number, at: Surface): Mesh {
  const positions = [];
  const indices = [];
  for (let row = 0; row <= rows; row++) {
    for (let column = 0; column <= columns; column++) {
      positions.push(...at(column / columns, row / rows));
      if (row === rows || column === columns) continue;
      const corner = row * (columns + 1) + column;
      const above = corner + columns + 1;
      indices.push(corner, corner + 1, above, above, corner + 1, above + 1);
    }
  }
  return { positions: Float32Array.from(positions), indices: Uint32Array.from(indices) };
}

function onCircle(turns: number, radius: number, y: number): ReturnType<Surface> {
  return [radius * Math.sin(2 * Math.PI * turns), y, -radius * Math.cos(2 * Math.PI * turns)];
}

export const square = (): Mesh => grid(1, 1, (u, v) => [2 * u - 1, 0, 2 * v - 1]);

/** A fan of ground that widens away from the viewer, so that its cells look equally large. */
export const landscape = (): Mesh =>
  grid(420, 260, (u, v) => [(2 * u - 1) * (110 + 500 * v), 0, 70 + 420 * v]);

export const sphere = (segments: number): Mesh =>
  grid(2 * segments, segments, (u, v) =>
    onCircle(u, Math.sin(Math.PI * v), -Math.cos(Math.PI * v)),
  );

/** A hexagonal column that hangs from y = 0, with a worn edge. */
export function column(): Mesh {
  const profile = [
    [1, -8],
    [1, -0.07],
    [0.9, 0],
    [0, 0.02],
  ];
  const rings = profile.length - 1;
  return grid(6, rings, (u, v) => {
    const [radius, y] = profile[Math.round(v * rings)];
    return onCircle(u, radius, y);
  });
}

/** The x and z of a honeycomb of columns, nearest first, as far as the camera sees. */
export function honeycomb(radius: number): Float32Array {
  const centres = [];
  for (let row = 0, z = 0; z < 84; row++, z += 1.5 * radius) {
    const spacing = Math.sqrt(3) * radius;
    const reach = Math.ceil((10 + z * 0.85) / spacing);
    for (let cell = -reach; cell <= reach; cell++)
      centres.push((cell + (row % 2) / 2) * spacing, z);
  }
  return Float32Array.from(centres);
}
