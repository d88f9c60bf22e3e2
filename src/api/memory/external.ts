// Memory that is shared with the application or with another process.
import {
  VkExportMemoryAllocateInfo,
  VkExternalMemoryFeature,
  VkExternalMemoryHandleType,
  type VkExternalMemoryProperties,
  VkImportMemoryFdInfoKHR,
  VkImportMemoryHostPointerInfoEXT,
  type VkMemoryAllocateInfo,
} from '../../abi/generated/vulkan.ts';
import { type Backing, exportablePages, importedFile, privatePages, SLACK } from './backing.ts';

const { OPAQUE_FD, HOST_ALLOCATION_EXT } = VkExternalMemoryHandleType;
const { EXPORTABLE, IMPORTABLE } = VkExternalMemoryFeature;

const FEATURES: Partial<Record<number, number>> = {
  [OPAQUE_FD]: EXPORTABLE | IMPORTABLE,
  [HOST_ALLOCATION_EXT]: IMPORTABLE,
};

/** Fills in what a handle type can do, and tells whether it is supported. */
export function describeExternalMemory(
  properties: VkExternalMemoryProperties | undefined,
  handleType: number,
): boolean {
  const features = FEATURES[handleType] ?? 0;
  properties?.assign({
    externalMemoryFeatures: features,
    exportFromImportedHandleTypes: features & EXPORTABLE ? handleType : 0,
    compatibleHandleTypes: features ? handleType : 0,
  });
  return features !== 0;
}

/** The application's own pages have no slack behind them, so a resource must ask for it. */
export function slackFor(handleTypes: number): number {
  return handleTypes & HOST_ALLOCATION_EXT ? SLACK : 0;
}

export function chooseBacking(info: VkMemoryAllocateInfo): Backing {
  const host = info.next(VkImportMemoryHostPointerInfoEXT);
  if (host?.handleType) return { address: host.pHostPointer, release() {} };
  const file = info.next(VkImportMemoryFdInfoKHR);
  if (file?.handleType) return importedFile(file.fd, info.allocationSize);
  const exported = info.next(VkExportMemoryAllocateInfo)?.handleTypes;
  return (exported ? exportablePages : privatePages)(info.allocationSize);
}
