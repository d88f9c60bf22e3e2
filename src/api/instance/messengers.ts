// The application's debug callbacks, of VK_EXT_debug_utils and of VK_EXT_debug_report.
import { withTemporaries } from '../../abi/allocation.ts';
import {
  VkDebugReportCallbackCreateInfoEXT,
  VkDebugReportEXT,
  VkDebugReportObjectTypeEXT,
  VkDebugUtilsMessageSeverityEXT,
  VkDebugUtilsMessageTypeEXT,
  VkDebugUtilsMessengerCallbackDataEXT,
  VkDebugUtilsMessengerCreateInfoEXT,
  type VkInstanceCreateInfo,
  VkObjectType,
  VkResult,
} from '../../abi/generated/vulkan.ts';
import { native } from '../../abi/native.ts';
import { copyText, createStruct } from '../../abi/struct.ts';
import { type Fault, VulkanObject, className } from '../object.ts';

/** The object's name in VkObjectType: a CommandBuffer is a COMMAND_BUFFER. */
function typeKey(object: VulkanObject): string {
  return className(object.constructor)
    .replace(/\B[A-Z]/g, '_$&')
    .toUpperCase();
}

export abstract class Messenger extends VulkanObject {
  abstract reportFault(fault: Fault): void;
}

export class DebugUtilsMessenger extends Messenger {
  private readonly severities: number;
  private readonly types: number;
  private readonly callback: number;
  private readonly userData: number;

  constructor(info: VkDebugUtilsMessengerCreateInfoEXT) {
    super();
    this.severities = info.messageSeverity;
    this.types = info.messageType;
    this.callback = info.pfnUserCallback;
    this.userData = info.pUserData;
  }

  send(severity: number, types: number, data: VkDebugUtilsMessengerCallbackDataEXT): void {
    if (severity & this.severities && types & this.types) {
      native.call(this.callback, severity, types, data.address, this.userData);
    }
  }

  reportFault({ result, text, object }: Fault): void {
    const objectType = VkObjectType[typeKey(object) as keyof typeof VkObjectType];
    const labels = object.labels.map((pLabelName) => ({ pLabelName }));
    const members = {
      pMessageIdName: `VK_${VkResult[result]}`,
      messageIdNumber: result,
      pMessage: text,
      [objectType === VkObjectType.QUEUE ? 'pQueueLabels' : 'pCmdBufLabels']: labels,
      pObjects: [
        { objectType, objectHandle: object.existingHandle, pObjectName: object.debugName || 0 },
      ],
    };
    withTemporaries((allocate) => {
      const data = createStruct(VkDebugUtilsMessengerCallbackDataEXT, members, allocate);
      const severity = VkDebugUtilsMessageSeverityEXT.ERROR_EXT;
      this.send(severity, VkDebugUtilsMessageTypeEXT.GENERAL_EXT, data);
    });
  }
}

export interface Report {
  flags: number;
  objectType: VkDebugReportObjectTypeEXT;
  object: number;
  location: number;
  code: number;
  prefix: string;
  text: string;
}

export class DebugReportCallback extends Messenger {
  private readonly flags: number;
  private readonly callback: number;
  private readonly userData: number;

  constructor(info: VkDebugReportCallbackCreateInfoEXT) {
    super();
    this.flags = info.flags;
    this.callback = info.pfnCallback;
    this.userData = info.pUserData;
  }

  send({ flags, objectType, object, location, code, prefix, text }: Report): void {
    if (!(flags & this.flags)) return;
    withTemporaries((allocate) => {
      const texts = [copyText(allocate, prefix), copyText(allocate, text)];
      native.call(
        this.callback,
        flags,
        objectType,
        object,
        location,
        code,
        ...texts,
        this.userData,
      );
    });
  }

  reportFault({ result, text, object }: Fault): void {
    const key = `${typeKey(object)}_EXT` as keyof typeof VkDebugReportObjectTypeEXT;
    this.send({
      flags: VkDebugReportEXT.ERROR_EXT,
      objectType: VkDebugReportObjectTypeEXT[key] ?? VkDebugReportObjectTypeEXT.UNKNOWN_EXT,
      object: object.existingHandle,
      location: 0,
      code: result,
      prefix: 'Scoria',
      text,
    });
  }
}

/** The chain may hold several of each kind. */
export function chainedMessengers(info: VkInstanceCreateInfo): Messenger[] {
  return info.chain().flatMap(({ sType, address }): Messenger[] => {
    if (sType === VkDebugUtilsMessengerCreateInfoEXT.sType) {
      return [new DebugUtilsMessenger(new VkDebugUtilsMessengerCreateInfoEXT(address))];
    }
    if (sType === VkDebugReportCallbackCreateInfoEXT.sType) {
      return [new DebugReportCallback(new VkDebugReportCallbackCreateInfoEXT(address))];
    }
    return [];
  });
}
