// OpenGL through Mesa's Zink, checked by glmark2's own validation.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { debianPackages, zinkEnvironment } from './install.ts';
import { runOn, type Check } from './launch.ts';
import { withScreen } from './screen.ts';

/** The others have no reference, and glmark2 calls their result unknown. */
const VALIDATED_SCENES = 27;

export function installGlmark2(): { command: string[]; env: NodeJS.ProcessEnv } {
  const folder = debianPackages('glmark2', ['glmark2-x11', 'glmark2-data']);
  return {
    command: [join(folder, 'usr/bin/glmark2'), '--data-path', join(folder, 'usr/share/glmark2')],
    env: zinkEnvironment(folder),
  };
}

export const zink: Check = async (driver) => {
  const { command, env } = installGlmark2();
  const output = await withScreen('800x600', ({ DISPLAY }) =>
    runOn(driver, [...command, '--validate'], { ...env, DISPLAY }),
  );
  assert.match(output, /GL_RENDERER: +zink/);
  assert.match(output, /GL_VERSION: +4\.6/);
  assert.deepEqual(output.match(/.*Validation: Failure/g) ?? [], []);
  assert.equal(output.match(/Validation: Success/g)?.length, VALIDATED_SCENES, output);
  return `OpenGL 4.6, and ${VALIDATED_SCENES} scenes of glmark2 validate`;
};
