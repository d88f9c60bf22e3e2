// Preloaded into a demo that animates by the clock, so that every frame shows the same moment.
#include <sys/time.h>

int gettimeofday(struct timeval *time, void *zone) {
  *time = (struct timeval){.tv_sec = 1000000000};
  return 0;
}
