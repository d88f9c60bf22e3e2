// The specification's Initialization chapter and the loader's driver interface.
#include <dlfcn.h>

#include "support.h"

typedef VkResult (*Negotiate)(uint32_t *version);

static bool for_instance(VkInstance which, const char *name) {
  return get_instance_proc_addr(which, name) != NULL;
}

static bool for_device(const char *name) { return VK(vkGetDeviceProcAddr)(device, name) != NULL; }

CASE(negotiation) {
  Negotiate exported = (Negotiate)dlsym(open_driver(), "vk_icdNegotiateLoaderICDInterfaceVersion");
  Negotiate by_name = (Negotiate)required_command(NULL, "vk_icdNegotiateLoaderICDInterfaceVersion");
  for (uint32_t offered = 1; offered <= 9; offered++) {
    uint32_t version = offered;
    OK((offered % 2 ? exported : by_name)(&version));
    EQUAL(version, offered < 7 ? offered : 7);
  }
  EQUAL(exported(&(uint32_t){0}), VK_ERROR_INCOMPATIBLE_DRIVER);
}

CASE(loader_magic) {
  open_driver();
  start_vulkan();
  VkCommandPool pool;
  void *handles[] = {instance, physical_device, device, queue, begin_commands(&pool)};
  for (size_t i = 0; i < COUNT(handles); i++) EQUAL(*(uintptr_t *)handles[i], 0x01cdc0de);
}

CASE(direct_driver_loading) {
  open_driver();
  void *driver = INFO(DirectDriverLoadingInfoLUNARG, DIRECT_DRIVER_LOADING_INFO_LUNARG,
                      .pfnGetInstanceProcAddr = get_instance_proc_addr);
  void *list = INFO(DirectDriverLoadingListLUNARG, DIRECT_DRIVER_LOADING_LIST_LUNARG,
                    .mode = VK_DIRECT_DRIVER_LOADING_MODE_EXCLUSIVE_LUNARG, .driverCount = 1,
                    .pDrivers = driver);
  open_loader();
  VkResult result =
      create_instance(VK_API_VERSION_1_3, NAMES("VK_LUNARG_direct_driver_loading"), list, NULL);
  if (result == VK_ERROR_EXTENSION_NOT_PRESENT) return (void)printf("the loader lacks it");
  OK(result);
  create_device(NULL);
  check_compute(10);
}

CASE(global_commands) {
  open_driver();
  OK(create_instance(VK_API_VERSION_1_3, NULL, NULL, NULL));
  const char *globals[] = {"vkCreateInstance", "vkEnumerateInstanceVersion",
                           "vkEnumerateInstanceExtensionProperties",
                           "vkEnumerateInstanceLayerProperties"};
  for (size_t i = 0; i < COUNT(globals); i++) {
    CHECK(for_instance(NULL, globals[i]) && !for_instance(instance, globals[i]));
  }
  const char *others[] = {"vkDestroyInstance", "vkCreateDevice", "vkCmdDraw", "vkQueueSubmit2"};
  for (size_t i = 0; i < COUNT(others); i++) {
    CHECK(!for_instance(NULL, others[i]) && for_instance(instance, others[i]));
  }
  CHECK(for_instance(NULL, "vkGetInstanceProcAddr"));
  CHECK(for_instance(instance, "vkGetInstanceProcAddr"));
}

CASE(made_up_names) {
  open_driver();
  start_vulkan();
  const char *names[] = {"",          "vk",          "vkcmddraw", "vkCmdDraw ",   "vkCmdDrawKHR",
                         "__proto__", "constructor", "toString",  "vkCmdDraw\xff"};
  for (size_t i = 0; i < COUNT(names); i++) {
    CHECK(!for_instance(NULL, names[i]) && !for_instance(instance, names[i]));
    CHECK(!for_device(names[i]));
  }
}

CASE(instance_extension_commands) {
  open_driver();
  OK(create_instance(VK_API_VERSION_1_1, NULL, NULL, NULL));
  CHECK(for_instance(instance, "vkGetPhysicalDeviceFeatures2"));
  CHECK(!for_instance(instance, "vkGetPhysicalDeviceFeatures2KHR"));
  CHECK(!for_instance(instance, "vkCreateDebugUtilsMessengerEXT"));
  CHECK(!for_instance(instance, "vkDestroySurfaceKHR"));
  CHECK(for_instance(instance, "vkCreateSwapchainKHR"));
  CHECK(!for_instance(instance, "vkCmdTraceRaysKHR"));
  const char **enabled = NAMES("VK_KHR_get_physical_device_properties2", "VK_EXT_debug_utils");
  OK(create_instance(VK_API_VERSION_1_0, enabled, NULL, NULL));
  CHECK(for_instance(instance, "vkGetPhysicalDeviceFeatures2KHR"));
  CHECK(for_instance(instance, "vkCreateDebugUtilsMessengerEXT"));
}

CASE(physical_device_commands) {
  void *exported = dlsym(open_driver(), "vk_icdGetPhysicalDeviceProcAddr");
  void *by_name = required_command(NULL, "vk_icdGetPhysicalDeviceProcAddr");
  OK(create_instance(VK_API_VERSION_1_3, NULL, NULL, NULL));
  PFN_vkGetInstanceProcAddr both[] = {exported, by_name};
  for (size_t i = 0; i < COUNT(both); i++) {
    CHECK(both[i](instance, "vkGetPhysicalDeviceProperties2"));
    CHECK(!both[i](instance, "vkDestroyInstance") && !both[i](instance, "vkCmdDraw"));
  }
}

CASE(device_commands) {
  open_driver();
  OK(create_instance(VK_API_VERSION_1_1, NULL, NULL, NULL));
  create_device(NULL);
  CHECK(for_device("vkCmdDraw") && for_device("vkGetDeviceProcAddr"));
  CHECK(for_device("vkTrimCommandPool") && !for_device("vkTrimCommandPoolKHR"));
  CHECK(!for_device("vkWaitSemaphores") && !for_device("vkWaitSemaphoresKHR"));
  CHECK(!for_device("vkCreateSwapchainKHR") && !for_device("vkSetDebugUtilsObjectNameEXT"));
  CHECK(!for_device("vkGetPhysicalDeviceProperties") && !for_device("vkCreateDevice"));
  CHECK(!for_device("vkCreateInstance") && !for_device("vkGetInstanceProcAddr"));
  OK(create_instance(VK_API_VERSION_1_1, NAMES("VK_EXT_debug_utils"), NULL, NULL));
  create_device(NAMES("VK_KHR_timeline_semaphore"));
  CHECK(!for_device("vkWaitSemaphores") && for_device("vkWaitSemaphoresKHR"));
  CHECK(for_device("vkSetDebugUtilsObjectNameEXT") && !for_device("vkSubmitDebugUtilsMessageEXT"));
}

CASE(enumerations) {
  open_driver();
  uint32_t version, total, count = 1;
  OK(GLOBAL(vkEnumerateInstanceVersion)(&version));
  printf("%u.%u.%u", version >> 22, VK_API_VERSION_MINOR(version), VK_API_VERSION_PATCH(version));
  OK(GLOBAL(vkEnumerateInstanceLayerProperties)(&count, NULL));
  EQUAL(count, 0);

  PFN_vkEnumerateInstanceExtensionProperties list = GLOBAL(vkEnumerateInstanceExtensionProperties);
  VkExtensionProperties extensions[64] = {0};
  OK(list(NULL, &total, NULL));
  count = 2;
  EQUAL(list(NULL, &count, extensions), VK_INCOMPLETE);
  CHECK(count == 2 && extensions[1].specVersion > 0 && extensions[2].specVersion == 0);
  count = COUNT(extensions);
  OK(list(NULL, &count, extensions));
  EQUAL(count, total);
  for (uint32_t i = 0; i < total; i++) {
    OK(create_instance(VK_API_VERSION_1_3, NAMES(extensions[i].extensionName), NULL, NULL));
  }
  EQUAL(list("VK_LAYER_absent", &count, NULL), VK_ERROR_LAYER_NOT_PRESENT);
  count = 0;
  EQUAL(VK(vkEnumeratePhysicalDevices)(instance, &count, &physical_device), VK_INCOMPLETE);
}

CASE(layers_before_extensions) {
  open_driver();
  VkInstanceCreateInfo *info =
      INFO(InstanceCreateInfo, INSTANCE_CREATE_INFO, .enabledLayerCount = 1,
           .ppEnabledLayerNames = NAMES("VK_LAYER_absent"), .enabledExtensionCount = 1,
           .ppEnabledExtensionNames = NAMES("VK_EXT_application_parameters"));
  EQUAL(GLOBAL(vkCreateInstance)(info, NULL, &instance), VK_ERROR_LAYER_NOT_PRESENT);
  info->enabledLayerCount = 0;
  EQUAL(GLOBAL(vkCreateInstance)(info, NULL, &instance), VK_ERROR_EXTENSION_NOT_PRESENT);
}

static void check_minor_version(uint32_t minor) {
  uint32_t count = 1;
  OK(VK(vkEnumeratePhysicalDevices)(instance, &count, &physical_device));
  create_device(NULL);
  EQUAL(for_device("vkTrimCommandPool"), minor >= 1);
  EQUAL(for_device("vkQueueSubmit2"), minor >= 3);
}

CASE(api_versions) {
  open_driver();
  OK(GLOBAL(vkCreateInstance)(INFO(InstanceCreateInfo, INSTANCE_CREATE_INFO), NULL, &instance));
  check_minor_version(0);
  const uint32_t minors_by_version[][2] = {
      {0, 0},
      {VK_MAKE_API_VERSION(0, 1, 0, 4095), 0},
      {VK_MAKE_API_VERSION(0, 1, 1, 7), 1},
      {VK_MAKE_API_VERSION(0, 1, 99, 0), 3},
      {VK_MAKE_API_VERSION(0, 127, 0, 0), 3},
  };
  for (size_t i = 0; i < COUNT(minors_by_version); i++) {
    OK(create_instance(minors_by_version[i][0], NULL, NULL, NULL));
    check_minor_version(minors_by_version[i][1]);
  }
}

CASE(what_loaders_pass_on) {
  open_driver();
  VkBaseInStructure unknown = {(VkStructureType)0x7fff1234, NULL};
  void *flags = INFO(ValidationFlagsEXT, VALIDATION_FLAGS_EXT, .pNext = &unknown);
  void *features = INFO(ValidationFeaturesEXT, VALIDATION_FEATURES_EXT, .pNext = flags);
  void *info =
      INFO(InstanceCreateInfo, INSTANCE_CREATE_INFO, .pNext = features,
           .flags = VK_INSTANCE_CREATE_ENUMERATE_PORTABILITY_BIT_KHR, .enabledExtensionCount = 3,
           .ppEnabledExtensionNames = NAMES("VK_EXT_validation_flags", "VK_EXT_validation_features",
                                            "VK_KHR_portability_enumeration"));
  OK(GLOBAL(vkCreateInstance)(info, NULL, &instance));
}

CASE(independent_instances) {
  open_driver();
  start_vulkan();
  Heard heard = {0};
  listen_for_errors(&heard);
  VkInstance first = instance;
  VkPhysicalDevice first_physical_device = physical_device;
  OK(create_instance(VK_API_VERSION_1_3, NULL, NULL, NULL));
  CHECK(physical_device != first_physical_device);
  CHECK(!for_instance(instance, "vkCreateDebugUtilsMessengerEXT"));
  create_device(NULL);
  CHECK(VK(vkGetFenceStatus)(device, (VkFence)0x1234) < 0);
  EQUAL(heard.count, 0);
  VK(vkDestroyInstance)(NULL, NULL);
  VK(vkDestroyInstance)(first, NULL);
  check_compute(10);
}
