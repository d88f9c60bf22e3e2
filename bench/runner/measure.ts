import { disagreement } from './check.ts';
import { runClient, type Run, type RunSettings, type Workload } from './client.ts';
import { findDriver, REFERENCE, SUBJECT, type Driver } from '../../scripts/drivers/drivers.ts';
import { glmark2Workload, runGlmark2 } from './glmark2.ts';
import { median, type Outcome, type Row } from './report.ts';

/** The categories that a peer lacks the features for. */
const UNSUPPORTED: Record<string, string[]> = {
  swiftshader: ['tessellation', 'opengl'],
};

function outcomeOf(run: () => Run, reference: Run): Outcome {
  try {
    const { result, check, times, peakMebibytes } = run();
    const difference = disagreement(result, reference.result, check);
    if (difference) return { error: `wrong result: ${difference}` };
    return { median: median(times), times, peakMebibytes };
  } catch (error) {
    return { error: (error as Error).message };
  }
}

/** Times one workload on each driver. A time counts only if its result agrees with lavapipe's. */
export function measure(
  workload: Workload,
  drivers: Driver[],
  settings: RunSettings,
  withScaling: boolean,
): Row {
  const runOn = (driver: Driver, how: RunSettings): Run =>
    workload === glmark2Workload ? runGlmark2(driver, how) : runClient(workload, driver, how);
  const reference = runOn(findDriver(REFERENCE), settings);
  const row: Row = { ...workload, outcomes: {} };
  for (const driver of drivers) {
    if (UNSUPPORTED[driver.name]?.includes(workload.category)) continue;
    const run = () => (driver.name === REFERENCE ? reference : runOn(driver, settings));
    row.outcomes[driver.name] = outcomeOf(run, reference);
  }
  if (withScaling) {
    const run = () => runOn(findDriver(SUBJECT), { ...settings, threads: 1 });
    row.oneThread = outcomeOf(run, reference);
  }
  return row;
}
