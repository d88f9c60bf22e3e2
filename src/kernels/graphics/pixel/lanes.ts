// A block is two quads side by side. Each quad is top left, top right, bottom left, bottom right.

export function laneColumn(lane: number): number {
  return (lane & 1) | ((lane >> 2) << 1);
}

export function laneRow(lane: number): number {
  return (lane >> 1) & 1;
}
