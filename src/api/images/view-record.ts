import { LANES } from '../../ir/types.ts';
import { formatInfo } from '../../kernels/format/info.ts';
import { LevelLayout, ViewLayout } from '../../kernels/image/state.ts';
import type { Surface } from '../../kernels/image/surface.ts';
import { writeRecord } from '../../kernels/records.ts';
import { accessRoutines } from './access-routines.ts';

/** Describes a view's levels to generated code. An element is one layer, or the six of a cube. */
export function writeViewRecord(
  record: number,
  levels: readonly Surface[],
  layersPerElement: number,
  minLevel: number,
): void {
  const [first] = levels;
  const { bytes } = formatInfo(first.format);
  const elements = Math.floor(first.layers / layersPerElement);
  writeRecord(ViewLayout, record, {
    routines: accessRoutines(),
    texels: first.address,
    levels: levels.length,
    layers: first.layers,
    elements,
    samples: first.samples,
    samplePitch: first.samplePitch / bytes,
    minLevel,
    lastLevel: levels.length - 1,
    lastElement: elements - 1,
    quadScale: Array.from({ length: LANES }, (_, lane) => (lane & 2 ? first.height : first.width)),
  });
  levels.forEach((level, index) => {
    const size = [level.width, level.height, level.layers];
    writeRecord(LevelLayout, record + ViewLayout.size + index * LevelLayout.size, {
      size,
      extent: size,
      origin: (level.address - first.address) / bytes,
      rowPitch: level.rowPitch / bytes,
      slicePitch: level.layerPitch / bytes,
    });
  });
}
