// Surfaces and swapchains. The cases that need an X server are built only with WITH_X11.
#ifdef WITH_X11
#define VK_USE_PLATFORM_XCB_KHR
#define VK_USE_PLATFORM_XLIB_KHR
#endif
#include "support.h"

static VkSurfaceKHR surface;

static void start_presenting(const char *platform) {
  OK(create_instance(VK_API_VERSION_1_3, NAMES("VK_KHR_surface", platform), NULL, NULL));
  create_device(NAMES("VK_KHR_swapchain"));
}

static VkResult create_swapchain(VkExtent2D size, VkPresentModeKHR mode,
                                 VkSwapchainKHR *swapchain) {
  void *info =
      INFO(SwapchainCreateInfoKHR, SWAPCHAIN_CREATE_INFO_KHR, .surface = surface,
           .minImageCount = 3, .imageFormat = VK_FORMAT_B8G8R8A8_UNORM, .imageExtent = size,
           .imageArrayLayers = 1, .imageUsage = VK_IMAGE_USAGE_TRANSFER_DST_BIT, .preTransform = 1,
           .compositeAlpha = 1, .presentMode = mode, .oldSwapchain = *swapchain);
  return VK(vkCreateSwapchainKHR)(device, info, NULL, swapchain);
}

static void clear_image(VkImage image, uint32_t rgb, VkSemaphore acquired, VkSemaphore drawn) {
  VkCommandPool pool;
  VkCommandBuffer commands = begin_commands(&pool);
  VkClearColorValue color = {{(rgb >> 16) / 255.f, (rgb >> 8 & 255) / 255.f, (rgb & 255) / 255.f}};
  VkImageSubresourceRange all = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1};
  VK(vkCmdClearColorImage)(commands, image, VK_IMAGE_LAYOUT_GENERAL, &color, 1, &all);
  OK(VK(vkEndCommandBuffer)(commands));
  VkPipelineStageFlags stage = VK_PIPELINE_STAGE_TRANSFER_BIT;
  void *info =
      INFO(SubmitInfo, SUBMIT_INFO, .waitSemaphoreCount = 1, .pWaitSemaphores = &acquired,
           .pWaitDstStageMask = &stage, .commandBufferCount = 1, .pCommandBuffers = &commands,
           .signalSemaphoreCount = 1, .pSignalSemaphores = &drawn);
  OK(VK(vkQueueSubmit)(queue, 1, info, NULL));
}

static VkResult present_frame(VkSwapchainKHR swapchain, uint32_t rgb) {
  VkSemaphore acquired, drawn;
  void *semaphore_info = INFO(SemaphoreCreateInfo, SEMAPHORE_CREATE_INFO);
  OK(VK(vkCreateSemaphore)(device, semaphore_info, NULL, &acquired));
  OK(VK(vkCreateSemaphore)(device, semaphore_info, NULL, &drawn));
  VkImage images[3];
  uint32_t count = COUNT(images), index;
  OK(VK(vkGetSwapchainImagesKHR)(device, swapchain, &count, images));
  VkResult result =
      VK(vkAcquireNextImageKHR)(device, swapchain, UINT64_MAX, acquired, NULL, &index);
  if (result != VK_SUCCESS) return result;
  clear_image(images[index], rgb, acquired, drawn);
  return VK(vkQueuePresentKHR)(
      queue,
      INFO(PresentInfoKHR, PRESENT_INFO_KHR, .waitSemaphoreCount = 1, .pWaitSemaphores = &drawn,
           .swapchainCount = 1, .pSwapchains = &swapchain, .pImageIndices = &index));
}

static bool is_mapped(const char *name) {
  FILE *maps = fopen("/proc/self/maps", "r");
  bool found = false;
  for (char line[1024]; fgets(line, sizeof line, maps);) found |= strstr(line, name) != NULL;
  fclose(maps);
  return found;
}

CASE(headless_swapchain) {
  open_driver();
  start_presenting("VK_EXT_headless_surface");
  OK(VK(vkCreateHeadlessSurfaceEXT)(
      instance, INFO(HeadlessSurfaceCreateInfoEXT, HEADLESS_SURFACE_CREATE_INFO_EXT), NULL,
      &surface));
  VkExtent2D size = {33, 17};
  VkSwapchainKHR swapchain = NULL, second = NULL;
  OK(create_swapchain(size, VK_PRESENT_MODE_FIFO_KHR, &swapchain));
  EQUAL(create_swapchain(size, VK_PRESENT_MODE_FIFO_KHR, &second),
        VK_ERROR_NATIVE_WINDOW_IN_USE_KHR);
  for (int frame = 1; frame <= 10; frame++) OK(present_frame(swapchain, 0x102000 + frame));

  PFN_vkAcquireNextImageKHR acquire = VK(vkAcquireNextImageKHR);
  uint32_t index, seen = 0;
  for (int image = 0; image < 3; image++) {
    VkFence fence = create_fence();
    OK(acquire(device, swapchain, UINT64_MAX, NULL, fence, &index));
    OK(VK(vkWaitForFences)(device, 1, &fence, VK_TRUE, UINT64_MAX));
    seen |= 1 << index;
  }
  EQUAL(seen, 7);
  EQUAL(acquire(device, swapchain, 0, NULL, create_fence(), &index), VK_NOT_READY);
  EQUAL(acquire(device, swapchain, 1000, NULL, create_fence(), &index), VK_TIMEOUT);
  VK(vkDestroySwapchainKHR)(device, swapchain, NULL);
  CHECK(!is_mapped("libxcb") && !is_mapped("libX11") && !is_mapped("libwayland"));
}

#ifdef WITH_X11
static xcb_connection_t *connection;
static xcb_window_t window;

static void open_window(VkExtent2D size) {
  connection = xcb_connect(NULL, NULL);
  CHECK(!xcb_connection_has_error(connection));
  xcb_screen_t *screen = xcb_setup_roots_iterator(xcb_get_setup(connection)).data;
  window = xcb_generate_id(connection);
  xcb_create_window(connection, XCB_COPY_FROM_PARENT, window, screen->root, 0, 0, size.width,
                    size.height, 0, XCB_WINDOW_CLASS_INPUT_OUTPUT, screen->root_visual, 0, NULL);
  CHECK(!xcb_request_check(connection, xcb_map_window_checked(connection, window)));
}

static void open_xcb_surface(VkExtent2D size) {
  start_presenting("VK_KHR_xcb_surface");
  open_window(size);
  void *info = INFO(XcbSurfaceCreateInfoKHR, XCB_SURFACE_CREATE_INFO_KHR, .connection = connection,
                    .window = window);
  OK(VK(vkCreateXcbSurfaceKHR)(instance, info, NULL, &surface));
}

static uint32_t pixel_at(int x, int y) {
  xcb_get_image_cookie_t cookie =
      xcb_get_image(connection, XCB_IMAGE_FORMAT_Z_PIXMAP, window, x, y, 1, 1, ~0u);
  return *(uint32_t *)xcb_get_image_data(xcb_get_image_reply(connection, cookie, NULL)) & 0xffffff;
}

// Destroying a swapchain waits for its presents.
static void check_frames(VkPresentModeKHR mode, uint32_t rgb, VkSwapchainKHR swapchain) {
  VkSurfaceCapabilitiesKHR capabilities;
  OK(VK(vkGetPhysicalDeviceSurfaceCapabilitiesKHR)(physical_device, surface, &capabilities));
  VkExtent2D size = capabilities.currentExtent;
  OK(create_swapchain(size, mode, &swapchain));
  printf("%s\n", is_mapped("scoria-swapchain") ? "shared" : "streamed");
  for (int left = 9; left >= 0; left--) OK(present_frame(swapchain, rgb + left));
  VK(vkDestroySwapchainKHR)(device, swapchain, NULL);
  EQUAL(pixel_at(0, 0), rgb);
  EQUAL(pixel_at(size.width - 1, size.height - 1), rgb);
  CHECK(!xcb_poll_for_event(connection));
}

CASE(xcb_present_modes) {
  open_xcb_surface((VkExtent2D){301, 203});
  check_frames(VK_PRESENT_MODE_FIFO_KHR, 0x102030, NULL);
  check_frames(VK_PRESENT_MODE_MAILBOX_KHR, 0x405060, NULL);
  check_frames(VK_PRESENT_MODE_IMMEDIATE_KHR, 0x708090, NULL);
}

CASE(xlib_surface) {
  CHECK(XInitThreads());
  start_presenting("VK_KHR_xlib_surface");
  open_window((VkExtent2D){64, 64});
  Display *display = XOpenDisplay(NULL);
  VisualID visual = XVisualIDFromVisual(DefaultVisual(display, DefaultScreen(display)));
  CHECK(VK(vkGetPhysicalDeviceXlibPresentationSupportKHR)(physical_device, 0, display, visual));
  CHECK(!VK(vkGetPhysicalDeviceXlibPresentationSupportKHR)(physical_device, 0, display, 0));
  void *info = INFO(XlibSurfaceCreateInfoKHR, XLIB_SURFACE_CREATE_INFO_KHR, .dpy = display,
                    .window = window);
  OK(VK(vkCreateXlibSurfaceKHR)(instance, info, NULL, &surface));
  check_frames(VK_PRESENT_MODE_FIFO_KHR, 0xa0b0c0, NULL);
}

// Runs $HOST_COMMAND over a window with no background, which so keeps its last frame.
CASE(saves_last_frame) {
  const int side = 640;
  open_window((VkExtent2D){side, side});
  EQUAL(system(getenv("HOST_COMMAND")), 0);
  xcb_get_image_cookie_t cookie =
      xcb_get_image(connection, XCB_IMAGE_FORMAT_Z_PIXMAP, window, 0, 0, side, side, ~0u);
  uint8_t *pixels = xcb_get_image_data(xcb_get_image_reply(connection, cookie, NULL));
  FILE *file = fopen(getenv("HOST_OUTPUT"), "wb");
  CHECK(file && fwrite(pixels, side * side * 4, 1, file) == 1 && fclose(file) == 0);
}

// The driver learns of a change when it next shows an image, so a few frames may still succeed.
static VkResult present_until_refused(VkSwapchainKHR swapchain) {
  VkResult result = VK_SUCCESS;
  for (int frame = 0; frame < 5 && !result; frame++) result = present_frame(swapchain, 0);
  return result;
}

CASE(resized_window) {
  VkExtent2D size = {64, 64};
  open_xcb_surface(size);
  VkSwapchainKHR swapchain = NULL;
  OK(create_swapchain(size, VK_PRESENT_MODE_FIFO_KHR, &swapchain));
  OK(present_until_refused(swapchain));
  xcb_configure_window(connection, window, XCB_CONFIG_WINDOW_WIDTH, &(uint32_t){99});
  EQUAL(present_until_refused(swapchain), VK_ERROR_OUT_OF_DATE_KHR);
  OK(VK(vkQueueWaitIdle)(queue));
  check_frames(VK_PRESENT_MODE_FIFO_KHR, 0xd0e0f0, swapchain);
  EQUAL(pixel_at(98, 0), 0xd0e0f0);
}

CASE(destroyed_window) {
  VkExtent2D size = {64, 64};
  open_xcb_surface(size);
  VkSwapchainKHR swapchain = NULL;
  OK(create_swapchain(size, VK_PRESENT_MODE_FIFO_KHR, &swapchain));
  xcb_destroy_window(connection, window);
  EQUAL(present_until_refused(swapchain), VK_ERROR_SURFACE_LOST_KHR);
  VK(vkDestroySwapchainKHR)(device, swapchain, NULL);
  CHECK(!xcb_poll_for_event(connection));
}

CASE(stalled_server) {
  VkExtent2D size = {64, 64};
  open_xcb_surface(size);
  VkSwapchainKHR swapchain = NULL;
  OK(create_swapchain(size, VK_PRESENT_MODE_FIFO_KHR, &swapchain));
  xcb_connection_t *other = xcb_connect(NULL, NULL);
  CHECK(!xcb_request_check(other, xcb_grab_server_checked(other)));
  OK(present_frame(swapchain, 0x123456));
  check_compute(1000);
  xcb_disconnect(other);
  VK(vkDestroySwapchainKHR)(device, swapchain, NULL);
  EQUAL(pixel_at(0, 0), 0x123456);
}
#endif
