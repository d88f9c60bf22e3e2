// Turns an exception into a result code, a line on stderr and a message to the debug messengers.
import { VulkanError } from '../abi/error.ts';
import { VkResult } from '../abi/generated/vulkan.ts';
import { printLine } from '../abi/log.ts';
import { settings } from '../abi/settings.ts';
import { mapStackTrace } from '../abi/stack-trace.ts';
import { DispatchableObject, type VulkanObject } from './object.ts';

/** Errors that correct programs meet, and handle, in the normal course of things. */
const ROUTINE_ERRORS = [
  VkResult.ERROR_FORMAT_NOT_SUPPORTED,
  VkResult.ERROR_OUT_OF_POOL_MEMORY,
  VkResult.ERROR_FRAGMENTED_POOL,
  VkResult.ERROR_OUT_OF_DATE_KHR,
];

let lastMessage = '';

export function asVulkanError(error: unknown): VulkanError {
  if (error instanceof VulkanError) return error;
  if (error instanceof RangeError && /allocation failed/.test(error.message)) {
    return new VulkanError(VkResult.ERROR_OUT_OF_HOST_MEMORY, error.message);
  }
  const advice = settings.debug.has('stack') ? '' : ' (SCORIA_DEBUG=stack shows where)';
  return new VulkanError(VkResult.ERROR_UNKNOWN, `${error}${advice}`);
}

/** Reports that `command`, called on `object`, threw `error`. Gives the result code for it. */
export function reportFailure(
  object: VulkanObject | undefined,
  command: string,
  error: unknown,
): VkResult {
  const { result, message } = asVulkanError(error);
  if (result >= 0 || ROUTINE_ERRORS.includes(result)) return result;
  const line = `${command}: ${message}`.replace(/\s+/g, ' ');
  // A program that fails in a loop should not flood its log.
  if (message !== lastMessage) {
    const showStack = settings.debug.has('stack') && error instanceof Error;
    printLine(showStack ? `${line}\n${mapStackTrace(error.stack ?? '')}` : line);
  }
  lastMessage = message;
  if (object instanceof DispatchableObject) object.report({ result, text: line, object });
  return result;
}
