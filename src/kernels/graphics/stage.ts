import { Builder } from '../../ir/builder.ts';
import { Func, type Node } from '../../ir/node.ts';
import { Access, Atomic } from '../../ir/ops.ts';
import { Type } from '../../ir/types.ts';
import type { ShaderResources } from '../../shader/interface.ts';
import { createResources, type ResourceOptions } from '../resources.ts';
import { type Worker, WorkerLayout } from '../routine.ts';
import {
  BatchLayout,
  DrawLayout,
  PassLayout,
  type RecordOf,
  StateLayout,
  type Statistic,
  WorkspaceLayout,
} from './layouts.ts';

/** How a pipeline's shaders find their descriptors. */
export type ResourceState = Pick<ResourceOptions, 'layout' | 'imageKeys' | 'pollAbort'>;

/** What every function that works on one batch starts from. */
export class StageContext {
  /** Geometry stages change counts in it, so a stage reads a field before it sets it. */
  readonly batch: RecordOf<typeof BatchLayout>;
  readonly draw: RecordOf<typeof DrawLayout>;
  readonly state: RecordOf<typeof StateLayout>;
  readonly pass: RecordOf<typeof PassLayout>;
  readonly worker: Worker;

  constructor(
    readonly b: Builder,
    batch: Node,
    worker: Node,
    access: Access,
  ) {
    this.batch = BatchLayout.at(b, batch, access);
    this.draw = DrawLayout.at(b, BatchLayout.at(b, batch).get('draw'));
    this.state = StateLayout.at(b, this.draw.get('state'));
    this.worker = WorkerLayout.at(b, worker);
    this.pass = PassLayout.at(b, WorkspaceLayout.at(b, this.worker.get('queueData')).get('pass'));
  }

  resources(state: ResourceState, attachmentLayer?: Node): ShaderResources {
    return createResources(this.b, {
      ...state,
      boundSets: this.draw.get('boundSets'),
      pushConstants: this.draw.get('pushConstants'),
      worker: this.worker,
      attachmentLayer,
    });
  }

  /** Adds an I32 to a counter of the active statistics query, if there is one. */
  count(statistic: Statistic, amount: Node): void {
    const { b } = this;
    const counters = this.draw.get('statistics');
    b.rarely(b.ne(counters, 0), () => {
      b.atomic(Atomic.Add, b.address(counters, statistic * 8), b.convertU(amount, Type.I64));
    });
  }
}

function buildStage(
  name: string,
  access: Access,
  extraParams: readonly Type[],
  build: (stage: StageContext, ...extra: Node[]) => void,
): Func {
  const func = new Func(name, [Type.I64, Type.I64, ...extraParams]);
  const b = new Builder(func);
  const [batch, worker, ...extra] = func.params;
  build(new StageContext(b, batch, worker, access), ...extra);
  b.return();
  return func;
}

/** `stage(batch, worker, scratch)`. The scratch memory passes from each stage to the next. */
export function buildGeometryStage(
  name: string,
  build: (stage: StageContext, scratch: Node) => void,
): Func {
  return buildStage(name, Access.Plain, [Type.I64], build);
}

/** `stage(batch, worker, tileX, tileY)`. */
export function buildTileStage(
  name: string,
  build: (stage: StageContext, tileX: Node, tileY: Node) => void,
): Func {
  return buildStage(name, Access.Constant, [Type.I32, Type.I32], build);
}

/** `stage(batch, worker, blocks, end)`, where `end` points at the address after the last block. */
export function buildBlockStage(
  name: string,
  build: (stage: StageContext, blocks: Node, end: Node) => void,
): Func {
  return buildStage(name, Access.Constant, [Type.I64, Type.I64], build);
}
