// Who the driver says it is. Scoria has no Khronos-issued IDs and no conformance version.
import { BUILD_ID } from '../../abi/build-id.ts';
import { HEADER_VERSION } from '../../abi/generated/vulkan.ts';
import { version } from '../../../package.json';

export function packVersion(major: number, minor: number, patch: number): number {
  return (major << 22) | (minor << 12) | patch;
}

/** Sixteen bytes that spell out their purpose. */
function textUuid(text: string): number[] {
  return Array.from({ length: 16 }, (_, index) => text.charCodeAt(index) || 0);
}

const [major, minor, patch] = version.split('.').map((part) => parseInt(part));

export const API_VERSION = packVersion(1, 4, HEADER_VERSION);
export const DRIVER_NAME = 'Scoria';
export const DRIVER_INFO = `Scoria ${version}`;
export const DRIVER_VERSION = packVersion(major, minor, patch);
export const DEVICE_NAME = 'Scoria (AVX2)';
export const VENDOR_ID = 0;
export const DEVICE_ID = 0;
export const DEVICE_UUID = textUuid('scoria cpu');
export const DRIVER_UUID = textUuid(`scoria ${version}`);
export const PIPELINE_CACHE_UUID = [...Buffer.from(BUILD_ID, 'hex')];
