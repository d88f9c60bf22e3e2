// The Direct3D 12 demos of vkd3d, whose windows must look as they do on lavapipe.
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Picture } from '../../src/client/picture.ts';
import { run } from '../build/shell.ts';
import { findDriver, REFERENCE, type Driver } from '../drivers/drivers.ts';
import { colorCount, comparePictures } from './compare.ts';
import { debianPackages, libraryPath } from './install.ts';
import { assertDriverWorked, messagesOf, outputPath, programPath, start } from './launch.ts';
import type { Check } from './launch.ts';
import { withScreen } from './screen.ts';

const POLL_MS = 300;

/** Runs a demo until its window shows a steady picture. */
function photograph(driver: Driver, program: string, env: NodeJS.ProcessEnv): Promise<Picture> {
  return withScreen('640x480', async ({ DISPLAY, capture }) => {
    const { child, ending } = start(driver, [program], { ...env, DISPLAY });
    for (let previous = capture(); ;) {
      const early = await Promise.race([ending, sleep(POLL_MS)]);
      if (early) throw new Error(`It ended with ${early.status}:\n${messagesOf(early)}`);
      const picture = capture();
      if (colorCount(picture) > 2 && Buffer.compare(picture.pixels, previous.pixels) === 0) {
        child.kill();
        assertDriverWorked(driver, await ending);
        return picture;
      }
      previous = picture;
    }
  });
}

function demo(name: string): Check {
  return async (driver) => {
    const folder = debianPackages('vkd3d', ['vkd3d-demos']);
    const clock = outputPath('frozen-clock.so');
    run(['cc', '-shared', '-fPIC', '-o', clock, programPath('frozen-clock.c')]);
    const program = join(folder, 'usr/bin', name);
    const env = { LD_LIBRARY_PATH: libraryPath(folder), LD_PRELOAD: clock };
    const actual = await photograph(driver, program, env);
    return comparePictures(name, actual, await photograph(findDriver(REFERENCE), program, env));
  };
}

export const vkd3dTriangle = demo('vkd3d-triangle');
export const vkd3dGears = demo('vkd3d-gears');
