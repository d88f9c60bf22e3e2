import { createRoutineTable } from '../../kernels/image/routine-table.ts';
import { sharedRoutine } from '../../queue/routines.ts';

let table = 0;

/** The address of the process's table of image access routines, which every view points to. */
export function accessRoutines(): number {
  return (table ||= createRoutineTable(sharedRoutine));
}
