// Transform feedback, and the queries that count primitives. The planner runs it for each batch in order.
import type { Builder } from '../../../ir/builder.ts';
import type { Func, Node } from '../../../ir/node.ts';
import { Access, Atomic } from '../../../ir/ops.ts';
import { Type } from '../../../ir/types.ts';
import { FeedbackLayout, type RecordOf, StreamQueriesLayout } from '../layouts.ts';
import { MAX_STREAMS } from '../limits.ts';
import { buildGeometryStage } from '../stage.ts';
import { STREAM_SHIFT } from '../vertex-layout.ts';
import { CORNER_BYTES } from './corners.ts';

export interface CapturedWord {
  /** Within a vertex record. */
  readonly word: number;
  readonly stream: number;
  readonly buffer: number;
  readonly offset: number;
  readonly stride: number;
}

export interface CaptureState {
  readonly corners: number;
  readonly vertexBytes: number;
  readonly tag: number | null;
  /** Null while transform feedback is not active. */
  readonly words: readonly CapturedWord[] | null;
}

/** Appends one primitive to its stream's buffers if it fits in all, and tells whether it did. */
function capturePrimitive(
  b: Builder,
  feedback: RecordOf<typeof FeedbackLayout>,
  words: readonly CapturedWord[],
  vertices: readonly Node[],
): Node {
  const buffers = [...new Map(words.map(({ buffer, stride }) => [buffer, stride]))].map(
    ([buffer, stride]) => {
      const start = feedback.get('offsets', buffer);
      const address = feedback.get('addresses', buffer);
      return {
        buffer,
        start,
        address,
        isBound: b.ne(address, 0),
        end: b.address(b.convertU(start, Type.I64), stride * vertices.length),
      };
    },
  );
  const fits = buffers.reduce(
    (all, { buffer, end, isBound }) =>
      b.and(all, b.or(b.not(isBound), b.le(end, feedback.get('sizes', buffer)))),
    b.bool(true),
  );
  for (const { buffer, start, end, address, isBound } of buffers) {
    b.if(b.and(fits, isBound), () => {
      vertices.forEach((vertex, corner) => {
        for (const { word, offset, stride } of words.filter((each) => each.buffer === buffer)) {
          b.store(
            b.address(address, start),
            corner * stride + offset,
            b.load(Type.I32, vertex, word * 4),
          );
        }
      });
      feedback.set('offsets', b.toInt(end), buffer);
    });
  }
  return fits;
}

export function buildCapture(state: CaptureState): Func {
  return buildGeometryStage('capture', ({ b, batch, draw }) => {
    const feedback = FeedbackLayout.at(b, draw.get('feedback'), Access.Plain);
    const queries = StreamQueriesLayout.at(b, draw.get('streamQueries'));
    const count = (counters: Node, index: number, amount: Node): void =>
      b.if(b.ne(counters, 0), () => {
        b.atomic(Atomic.Add, b.address(counters, index * 8), b.convertU(amount, Type.I64));
      });

    for (let stream = 0; stream < (state.tag === null ? 1 : MAX_STREAMS); stream++) {
      const words = state.words?.filter((word) => word.stream === stream);
      const generated = b.variable(b.i32(0));
      const written = b.variable(b.i32(0));
      b.for(0, batch.get('primitiveCount'), 1, (primitive) => {
        const record = b.address(batch.get('corners'), primitive, CORNER_BYTES);
        const vertices = Array.from({ length: state.corners }, (_, corner) =>
          b.address(batch.get('vertices'), b.load(Type.I32, record, corner * 4), state.vertexBytes),
        );
        const tag = state.tag === null ? b.i32(0) : b.load(Type.I32, vertices[0], state.tag * 4);
        b.if(b.eq(b.shrU(tag, STREAM_SHIFT), stream), () => {
          generated.add(1);
          if (words) written.add(b.select(capturePrimitive(b, feedback, words, vertices), 1, 0));
        });
      });
      count(queries.get('generated', stream), 0, generated.get());
      if (!words) continue;
      count(queries.get('captured', stream), 0, written.get());
      count(queries.get('captured', stream), 1, generated.get());
    }
  });
}
