// Clears and resolves. Each is a batch with one box, so it runs in its tiles while they are in cache.
import type { Builder } from '../../../ir/builder.ts';
import type { Func, Node } from '../../../ir/node.ts';
import { formatInfo } from '../../format/info.ts';
import { emitFillRectangle, type FillTarget } from '../../transfer/fill.ts';
import { emitResolveRectangle, type ResolveKind } from '../../transfer/resolve.ts';
import { AttachmentLayout, type RecordOf, RectangleLayout } from '../layouts.ts';
import { buildGeometryStage, buildTileStage, type StageContext } from '../stage.ts';
import { type Box, intersect, packTileBox, pixelsOfTile, tilesOfPixels } from '../tile-box.ts';

type Rectangle = RecordOf<typeof RectangleLayout>;
type Locate = (surface: 'target' | 'source') => FillTarget & { readonly samplePitch: Node };

function rectangleOf({ b, draw }: StageContext): { rectangle: Rectangle; box: Box } {
  const rectangle = RectangleLayout.at(b, draw.get('state'));
  const [left, top, right, bottom] = [0, 1, 2, 3].map((side) => rectangle.get('box', side));
  return { rectangle, box: { left, top, right, bottom } };
}

export function buildRectangleMarker(): Func {
  return buildGeometryStage('mark rectangle', (stage) => {
    const { b, batch } = stage;
    b.store(batch.get('tileBoxes'), 0, packTileBox(b, tilesOfPixels(b, rectangleOf(stage).box)));
    batch.set('triangleCount', 1);
  });
}

/** `visit` gets each layer's part of the rectangle that is in the tile. */
function buildRectangleStage(
  name: string,
  texelBytes: number,
  visit: (b: Builder, rectangle: Rectangle, locate: Locate) => void,
): Func {
  return buildTileStage(name, (stage, x, y) => {
    const { b } = stage;
    const { rectangle, box } = rectangleOf(stage);
    const { left, top, right, bottom } = intersect(b, box, pixelsOfTile(b, x, y));
    const firstLayer = b.add(rectangle.get('firstLayer'), stage.batch.get('view'));
    b.for(firstLayer, b.add(firstLayer, rectangle.get('layerCount')), 1, (layer) => {
      visit(b, rectangle, (which) => {
        const surface = AttachmentLayout.at(b, rectangle.get(which));
        const rowPitch = surface.get('rowPitch');
        const plane = b.address(surface.get('address'), layer, surface.get('layerPitch'));
        return {
          address: b.address(b.address(plane, top, rowPitch), left, texelBytes),
          rowPitch,
          samplePitch: surface.get('samplePitch'),
          width: b.add(b.sub(right, left), 1),
          height: b.add(b.sub(bottom, top), 1),
        };
      });
    });
  });
}

export function buildClear({ texelBytes, samples }: { texelBytes: number; samples: number }): Func {
  return buildRectangleStage('clear tile', texelBytes, (b, rectangle, locate) => {
    const target = locate('target');
    const texel = [0, 1, 2, 3].map((word) => rectangle.get('texel', word));
    b.for(0, samples, 1, (sample) => {
      const address = b.address(target.address, sample, target.samplePitch);
      emitFillRectangle(b, texelBytes, { ...target, address }, texel);
    });
  });
}

export function buildResolve(kind: ResolveKind): Func {
  return buildRectangleStage(
    'resolve tile',
    formatInfo(kind.format).bytes,
    (b, _rectangle, locate) => {
      emitResolveRectangle(b, kind, locate('target'), locate('source'));
    },
  );
}
