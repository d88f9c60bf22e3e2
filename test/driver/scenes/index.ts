import { fragmentScenes } from './fragments.ts';
import { geometryScenes } from './geometry.ts';
import { passScenes } from './passes.ts';
import type { Scenes } from './scene.ts';
import { textureScenes } from './textures.ts';
import { transferScenes } from './transfers.ts';

export const sceneGroups: Record<string, Scenes> = {
  geometry: geometryScenes,
  fragments: fragmentScenes,
  textures: textureScenes,
  passes: passScenes,
  transfers: transferScenes,
};
