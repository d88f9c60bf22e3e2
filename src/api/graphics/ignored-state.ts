// Dynamic state of features that are not offered. Its commands come with shader objects all the
// same, and can only say that the feature is off.
import type { RecordedCommands } from '../../abi/generated/commands.ts';
import type { Recorder } from '../recorder.ts';

const NAMES = [
  'vkCmdSetColorBlendAdvancedEXT',
  'vkCmdSetConservativeRasterizationModeEXT',
  'vkCmdSetCoverageModulationModeNV',
  'vkCmdSetCoverageModulationTableEnableNV',
  'vkCmdSetCoverageModulationTableNV',
  'vkCmdSetCoverageReductionModeNV',
  'vkCmdSetCoverageToColorEnableNV',
  'vkCmdSetCoverageToColorLocationNV',
  'vkCmdSetDepthClampRangeEXT',
  'vkCmdSetExtraPrimitiveOverestimationSizeEXT',
  'vkCmdSetLineStipple',
  'vkCmdSetLineStippleEnableEXT',
  'vkCmdSetRepresentativeFragmentTestEnableNV',
  'vkCmdSetSampleLocationsEnableEXT',
  'vkCmdSetShadingRateImageEnableNV',
  'vkCmdSetViewportSwizzleNV',
  'vkCmdSetViewportWScalingEnableNV',
] satisfies (keyof RecordedCommands<Recorder>)[];

export const ignoredStateCommands: RecordedCommands<Recorder> = Object.fromEntries(
  NAMES.map((name) => [name, (): void => {}]),
);
