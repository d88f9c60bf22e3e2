// OpenGL through Zink: the frame times that glmark2 reports for some of its scenes.
import { installGlmark2 } from '../../scripts/clients/zink.ts';
import type { Driver } from '../../scripts/drivers/drivers.ts';
import { runProgram, type Run, type RunSettings, type Workload } from './client.ts';

const SCENES = [
  'build:use-vbo=true',
  'texture:texture-filter=mipmap',
  'shading:shading=phong',
  'bump:bump-render=height',
  'effect2d:kernel=0,1,0;1,-4,1;0,1,0;',
  'desktop:effect=shadow:windows=4',
];
const SECONDS_PER_SCENE = 1.5;

export const glmark2Workload: Workload = {
  name: 'glmark2',
  category: 'opengl',
  description: `a frame of ${SCENES.length} glmark2 scenes each, through Zink`,
};

/** Gives one time, which is already a mean. The result is the number of scenes that validate. */
export function runGlmark2(driver: Driver, settings: RunSettings): Run {
  const { command, env } = installGlmark2();
  const duration = SECONDS_PER_SCENE * settings.scale;
  const scenes = SCENES.flatMap((scene) => ['-b', `${scene}:duration=${duration}`]);
  const onDisplay = ['xvfb-run', '-a', '-s', '-screen 0 800x600x24', ...command, ...scenes];
  const run = (...options: string[]) =>
    runProgram([...onDisplay, ...options], driver, settings, env);

  const validated = run('--validate').match(/Validation: Success/g) ?? [];
  const frameTimes = run().match(/(?<=FrameTime: )[\d.]+/g) ?? [];
  if (frameTimes.length !== SCENES.length) throw new Error('glmark2 left out a scene');
  const times = [frameTimes.reduce((sum, time) => sum + Number(time), 0)];
  const check = { type: 'u32', tolerance: 0, outliers: 0 } as const;
  return { times, check, result: new Uint8Array(Uint32Array.of(validated.length).buffer) };
}
