// Prints a hash of each scene's pixels, as JSON. The thread count is fixed for a whole process.
import { createHash } from 'node:crypto';
import { withGpu } from '../../support/index.ts';
import { sceneGroups } from './index.ts';

const scenes = Object.values(sceneGroups).flatMap((group) => Object.entries(group));
const hashes = scenes.map(([name, scene]) => {
  const { pixels } = withGpu(scene.render);
  return [name, createHash('sha1').update(pixels).digest('hex')];
});
console.log(JSON.stringify(Object.fromEntries(hashes)));
