import { describe, test } from 'vitest';
import { assertLikeReference } from '../support/index.ts';
import { sceneGroups } from './scenes/index.ts';

describe.each(Object.entries(sceneGroups))("%s agree with lavapipe's", (_, scenes) => {
  test.each(Object.entries(scenes))('%s', (name, scene) => {
    assertLikeReference(name, scene.render, scene);
  });
});
