import { disagreement } from './check.ts';
import { runClient, type Run, type RunSettings, type Workload } from './client.ts';
import { findDriver, REFERENCE, SUBJECT, type Driver } from '../../scripts/drivers/drivers.ts';
import { median, type Outcome, type Row } from './report.ts';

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
  const reference = runClient(workload, findDriver(REFERENCE), settings);
  const row: Row = { ...workload, outcomes: {} };
  for (const driver of drivers) {
    const run = () =>
      driver.name === REFERENCE ? reference : runClient(workload, driver, settings);
    row.outcomes[driver.name] = outcomeOf(run, reference);
  }
  if (withScaling) {
    const run = () => runClient(workload, findDriver(SUBJECT), { ...settings, threads: 1 });
    row.oneThread = outcomeOf(run, reference);
  }
  return row;
}
