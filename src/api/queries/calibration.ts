import type { Commands } from '../../abi/generated/commands.ts';
import { VkTimeDomainKHR } from '../../abi/generated/vulkan.ts';
import { writeI32, writeU64 } from '../../abi/memory.ts';
import { native } from '../../abi/native.ts';
import { enumerate } from '../object.ts';

/** The device's clock is CLOCK_MONOTONIC, so one reading serves both domains. */
const TIME_DOMAINS = [VkTimeDomainKHR.DEVICE_KHR, VkTimeDomainKHR.CLOCK_MONOTONIC_KHR];

export const calibrationCommands = {
  vkGetPhysicalDeviceCalibrateableTimeDomainsKHR: (_physicalDevice, pCount, pTimeDomains) =>
    enumerate(TIME_DOMAINS, pCount, pTimeDomains, 4, writeI32),

  vkGetCalibratedTimestampsKHR(_device, count, _infos, pTimestamps, pMaxDeviation) {
    const now = native.now();
    for (let i = 0; i < count; i++) writeU64(pTimestamps + i * 8, now);
    writeU64(pMaxDeviation, 1);
  },
} satisfies Commands;
