import { disagreement } from './check.ts';
import { runClient, type Run, type RunSettings, type Workload } from './client.ts';
import { findDriver, REFERENCE, SUBJECT, type Driver } from '../../scripts/drivers/drivers.ts';
import { glmark2Workload, runGlmark2 } from './glmark2.ts';
import { combine, median, type Outcome, type Row } from './report.ts';

/** The categories that a peer lacks the features for. */
const UNSUPPORTED: Record<string, string[]> = {
  swiftshader: ['tessellation', 'opengl'],
};

/** Zink on lavapipe now and then ends with an X error. Scoria gets no second try. */
const PEER_TRIES = 3;

export interface Method extends RunSettings {
  /** How many processes each driver gets. */
  rounds: number;
  scaling: boolean;
}

function attempt(workload: Workload, driver: Driver, settings: RunSettings): Run | Error {
  for (let tries = 1; ; tries++) {
    try {
      return workload === glmark2Workload
        ? runGlmark2(driver, settings)
        : runClient(workload, driver, settings);
    } catch (error) {
      if (driver.name === SUBJECT || tries === PEER_TRIES) return error as Error;
    }
  }
}

function outcomeOf(run: Run | Error, reference: Run | Error): Outcome {
  if (run instanceof Error) return { error: run.message };
  if (reference instanceof Error) return { error: `${REFERENCE} gave no result to compare with` };
  const { result, check, times, peakMebibytes } = run;
  const difference = disagreement(result, reference.result, check);
  if (difference) return { error: `wrong result: ${difference}` };
  return { median: median(times), times, peakMebibytes };
}

/**
 * Times one workload on each driver. They take turns, so that a slow spell of the machine falls on
 * all alike. A time counts only if its result agrees with lavapipe's.
 */
export function measure(workload: Workload, drivers: Driver[], method: Method): Row {
  const reference = attempt(workload, findDriver(REFERENCE), method);
  const row: Row = { ...workload, outcomes: {} };
  for (let round = 0; round < method.rounds; round++) {
    for (const driver of drivers) {
      if (UNSUPPORTED[driver.name]?.includes(workload.category)) continue;
      const isDone = round === 0 && driver.name === REFERENCE;
      const run = isDone ? reference : attempt(workload, driver, method);
      row.outcomes[driver.name] = combine(row.outcomes[driver.name], outcomeOf(run, reference));
    }
    if (method.scaling) {
      const run = attempt(workload, findDriver(SUBJECT), { ...method, threads: 1 });
      row.oneThread = combine(row.oneThread, outcomeOf(run, reference));
    }
  }
  return row;
}
